"""A client that holds every exchange to openapi.json."""

import re

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from app.api import PREFIX

COMPONENT = "#/components/schemas/"


class Mismatch(AssertionError):
    pass


def closed(schema):
    """The published schemas allow for later additions. Today's answers must have none."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    rule = {"additionalProperties": False} if isinstance(schema.get("properties"), dict) else {}
    return {keyword: closed(value) for keyword, value in schema.items()} | rule


class CheckedClient:
    """`answered` has each (operationId, status, media type) that was seen to match."""

    def __init__(self, client):
        self.client, self.headers, self.answered = client, {}, set()
        self.api = client.get(f"{PREFIX}/openapi.json").json
        self._components = closed(self.api["components"])

    def operations(self):
        for path, methods in self.api["paths"].items():
            yield from ((method.upper(), path, each) for method, each in methods.items())

    def __call__(self, request, status=200, **options):
        method, address = request.split(" ", 1)
        response = self.client.open(
            PREFIX + address, method=method, **{"headers": self.headers, **options}
        )
        assert response.status_code == status, f"{request}: {response.text[:300]}"
        operation = self._operation(method, address.partition("?")[0])
        content = operation["responses"].get(str(status), {}).get("content", {})
        if response.mimetype not in content:
            raise Mismatch(f"{request}: {status} as {response.mimetype} is not described")
        answer = response.json if response.is_json else response.text
        self._check(answer, content[response.mimetype]["schema"], request)
        if status < 400:
            self._check_request(response.request, operation, options.get("json"))
        self.answered.add((operation["operationId"], status, response.mimetype))
        return answer

    def _operation(self, method, path):
        (found,) = (
            operation
            for its_method, template, operation in self.operations()
            if its_method == method and re.fullmatch(re.sub(r"{\w+}", "[^/]+", template), path)
        )
        return found

    def _check_request(self, request, operation, body):
        if unknown := set(request.args) - {each["name"] for each in operation["parameters"]}:
            raise Mismatch(f"{request.path}: the parameters {unknown} are not described")
        if body is not None:
            schema = operation["requestBody"]["content"]["application/json"]["schema"]
            self._check(body, schema, f"the body of {request.path}")

    def _check(self, document, schema, where):
        validator = Draft202012Validator(
            {**closed(schema), "components": self._components},
            format_checker=Draft202012Validator.FORMAT_CHECKER,
        )
        if error := best_match(validator.iter_errors(document)):
            raise Mismatch(f"{where}, at {error.json_path}: {error.message[-300:]}")
