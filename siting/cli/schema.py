"""`siting schema`."""

import json


def schema() -> None:
    """Print a JSON Schema of the study file, for editors."""
    from siting.study.schema import json_schema

    print(json.dumps(json_schema(), indent=2))
