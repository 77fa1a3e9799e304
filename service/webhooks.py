"""/v1/webhooks"""

from flask import Response
from flask_openapi import APIBlueprint
from pydantic import BaseModel

from schemas.errors import BadInput, fault
from schemas.inputs import validate
from schemas.webhooks import (
    DeliveryPage,
    NewWebhook,
    WebhookPage,
    WebhookRequest,
    is_allowed,
    literal_address,
)
from service.answers import as_json, no_content
from service.openapi import BAD_BODY, EVERY_ROUTE, content, problems
from service.requests import KeyHeader, NoQuery, PageQuery, idempotent, json_body, store, tenant

routes = APIBlueprint(
    "webhooks",
    __name__,
    url_prefix="/v1/webhooks",
    abp_tags=[{"name": "Webhooks"}],
    abp_responses=EVERY_ROUTE | problems({404: "There is no such webhook."}),
)


class WebhookPath(BaseModel):
    id: str


@routes.post(
    "",
    request_body=content(WebhookRequest),
    responses={201: content(NewWebhook), **BAD_BODY, **problems({409: "There are too many webhooks."})},
)
def add_webhook(header: KeyHeader, query: NoQuery) -> Response:
    """Be told when a job or run ends"""
    document = json_body()
    asked = validate(WebhookRequest, document)
    # A name is looked up, and checked, at each delivery.
    if (address := literal_address(asked.url)) and not is_allowed(address, store().settings.webhook_networks):
        raise BadInput(
            [
                fault(
                    ["url"],
                    "expected a public address; the operator can allow others in MCAPP_WEBHOOK_NETWORKS",
                )
            ]
        )
    return as_json(tenant().webhooks.add(asked, idempotent(header, document)), 201)


@routes.get("", responses={200: content(WebhookPage)})
def list_webhooks(query: NoQuery) -> Response:
    """List webhooks"""
    return as_json(tenant().webhooks.page())


@routes.delete("/<id>", responses={204: None})
def delete_webhook(path: WebhookPath) -> Response:
    """Delete a webhook, and give up its waiting deliveries"""
    tenant().webhooks.delete(path.id)
    return no_content()


@routes.get("/<id>/deliveries", responses={200: content(DeliveryPage)})
def list_deliveries(path: WebhookPath, query: PageQuery) -> Response:
    """The delivery log, newest first"""
    return as_json(tenant().webhooks.deliveries(path.id, query.cursor, query.limit))
