"""The one way in for scenarios, from HTTP, files and the store alike."""

import json
from typing import Any

from schemas.documents import read_json
from schemas.inputs import validate
from schemas.relations import horizon_of, relation_faults
from schemas.scenario import Scenario


def read_scenario(data: bytes) -> Scenario:
    return parse_scenario(read_json(data))


def parse_scenario(document: Any) -> Scenario:
    return validate(Scenario, document, context=horizon_of(document), also=list(relation_faults(document)))


def read_stored_scenario(data: bytes) -> Scenario:
    """What `Scenario.to_json` wrote. It may be longer than the text that the user sent."""
    return parse_scenario(json.loads(data))
