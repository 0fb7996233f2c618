"""Requests generated from the OpenAPI description."""

import re

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from running_server import application
from schemathesis import GenerationMode

QUICKLY = settings(
    derandomize=True, deadline=None, max_examples=10, phases=[Phase.generate], suppress_health_check=HealthCheck
)


@pytest.fixture(scope="module")
def app(module_sample):
    with application(module_sample) as own:
        yield own


def test_the_description_is_valid_and_has_every_route_for_machines(app):
    description = app.test_client().get("/openapi.json").json
    schemathesis.openapi.from_dict(description).validate()
    described = {re.sub(r"{\w+}", "*", path).rstrip("/") for path in description["paths"]}
    rules = [rule for rule in app.url_map.iter_rules() if not rule.endpoint.startswith("site.")]
    assert {re.sub(r"<[^>]+>", "*", rule.rule).rstrip("/") for rule in rules} == described


@pytest.mark.parametrize("mode", list(GenerationMode))
@pytest.mark.slow
def test_no_generated_request_is_a_server_error(app, mode):
    client, statuses = app.test_client(), set()
    schema = schemathesis.openapi.from_dict(client.get("/openapi.json").json)
    for result in schema.get_all_operations():
        operation = result.ok()
        if mode is GenerationMode.NEGATIVE and not (operation.query or operation.body):
            continue

        @QUICKLY
        @given(case=operation.as_strategy(generation_mode=mode))
        def run(case):
            response = case.call(app=app)
            statuses.add(response.status_code)
            assert response.status_code < 500, case.as_curl_command()

        run()
    assert {200, 400} <= statuses
