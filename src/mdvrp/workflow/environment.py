"""The variables that `workflow/envs/mdvrp.yaml` needs."""

import json
from importlib.metadata import PackageNotFoundError, distribution

from mdvrp.engine.source import PACKAGE
from mdvrp.workflow import TEMPLATE


def conda_variables() -> dict[str, str]:
    source = _installed_from() if TEMPLATE.is_relative_to(PACKAGE) else TEMPLATE.as_uri()
    return {"MDVRP_LOCK": (TEMPLATE / "requirements.lock").as_uri(), "MDVRP_SOURCE": source}


def _installed_from() -> str:
    try:
        origin = json.loads(distribution("mdvrp").read_text("direct_url.json") or "{}")
    except PackageNotFoundError:
        origin = {}
    url = origin.get("url", PACKAGE.parent.as_uri())
    return f"{vcs['vcs']}+{url}@{vcs['commit_id']}" if (vcs := origin.get("vcs_info")) else url
