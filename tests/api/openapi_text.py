"""`make openapi` runs this to write openapi.yaml."""

import yaml

from fewlabels.service.base.settings import Settings
from fewlabels.web.app import create_app


def openapi_text():
    class PlainDumper(yaml.SafeDumper):
        def ignore_aliases(self, data):
            return True

    return yaml.dump(
        create_app(Settings()).openapi(), Dumper=PlainDumper, sort_keys=False, allow_unicode=True, width=110
    )


if __name__ == "__main__":
    print(openapi_text(), end="")
