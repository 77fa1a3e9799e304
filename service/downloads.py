"""Answers that are files."""

from typing import Any

from flask import Response

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FILE = {"type": "string", "format": "binary"}


def download(data: bytes, name: str, media_type: str) -> Response:
    return Response(
        data, headers={"Content-Disposition": f'attachment; filename="{name}"'}, mimetype=media_type
    )


def with_files(described: dict[str, Any], *media_types: str) -> dict[str, Any]:
    """For OpenAPI: a body that may also be a file of these types."""
    return described | {
        "content": described.get("content", {}) | {each: {"schema": FILE} for each in media_types}
    }
