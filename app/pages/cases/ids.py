PLACE, YEAR, FIRST, LAST = "cases-place", "cases-year", "cases-first", "cases-last"
DISTRICTS, DISTRICTS_FRAME = "cases-districts", "cases-districts-frame"
TABS, WORKBOOK, BODY, SHOWN = "cases-tabs", "cases-workbook", "cases-body", "cases-shown"
BY, GROUPS = "cases-by", "cases-groups"
LEVEL, MEASURE, MAP = "cases-level", "cases-measure", "cases-map-frame"
ORDER, RANKING = "cases-order", "cases-ranking"
SAVE_NAMES, SAVE_PEOPLE = "cases-save-names", "cases-save-people"
OTHER_NAME, OTHER_ANSWER = "cases-other-name", "cases-other-answer"


def answer(name: object) -> dict[str, object]:
    return {"type": "cases-answer", "name": name}


def people(name: object) -> dict[str, object]:
    return {"type": "cases-people", "name": name}
