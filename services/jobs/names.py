"""The fixed name under which each kind of job is stored, so that its function is free to move."""

FUNCTIONS = {
    "budget_search": "services.decisions.searches:search",
    "long_timing": "services.decisions.long_questions:long_timing",
    "long_targets": "services.decisions.long_questions:long_targets",
    "model_run": "services.calibration.runs:perform_run",
    "read_files": "services.imports.inbox:read_folder",
    "import_draft": "services.imports.drafts:import_draft",
    "sync": "services.imports.sync:sync_official",
}
"""Where each function is today. Any other function's job is stored under its path."""

# Release 0.1.0 stored these paths. They never change, wherever the functions go.
_FORMER_NAMES = {
    "services.decisions.searches:search": "budget_search",
    "services.calibration.runs:perform_run": "model_run",
    "services.imports.inbox:read_folder": "read_files",
    "services.imports.drafts:import_draft": "import_draft",
    "services.imports.sync:sync_official": "sync",
}


def name_of_path(path: str) -> str:
    return next((name for name, known in FUNCTIONS.items() if known == path), path)


def current_name(stored: str) -> str:
    return _FORMER_NAMES.get(stored, stored)


def stored_names(name: str) -> list[str]:
    return [name, *(former for former, current in _FORMER_NAMES.items() if current == name)]
