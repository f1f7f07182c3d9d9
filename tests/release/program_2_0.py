"""A user's program, written against release 2.0. Every later release must run it as it stands."""

from fewlabels.client import Client

CLASSES = ["cat", "dog", "bird"]
JUDGE = {"prediction": "score", "threshold": 0.5}
EFFECT = {"kind": "effect", "adjust": ["score"]}


def row(number):
    score = number * 37 % 101 / 100
    return {
        "id": f"Q{number:03}",
        "score": score,
        "site": ["north", "south"][number % 7 % 2],
        "said": CLASSES[number % 3],
        "died": int(number * 53 % 97 / 100 < 0.2 + score / 2),
        "months": 1 + number * 29 % 59,
    }


def amount(number):
    return round(row(number)["score"] + (number * 31 % 43) ** 2 / 2000, 3)


# For each measure: the rest of its plan, a row's reading by its number, and its questions.
STUDIES = {
    "yes_no": (
        {},
        lambda number: int(number * 41 % 89 / 89 < row(number)["score"]),
        [
            {"kind": "mean", "by": "site", "target_margin": 0.05},
            *({"kind": kind, **JUDGE} for kind in ("accuracy", "precision", "recall", "specificity", "f1")),
            {"kind": "kappa", **JUDGE, "where": {"site": ["north"]}},
            {"kind": "auc", "prediction": "score"},
            {**EFFECT, "model": "logistic", "outcome": "died"},
        ],
    ),
    "number": (
        {},
        amount,
        [
            {"kind": "total"},
            {"kind": "share", "above": 1},
            {"kind": "quantile", "level": 0.5},
            *({"kind": kind, "prediction": "score"} for kind in ("mae", "rmse")),
            {**EFFECT, "model": "cox", "outcome": "died", "time": "months"},
            {"kind": "regression", "family": "linear", "covariates": ["score", "site"]},
        ],
    ),
    "class": (
        {"classes": CLASSES, "display": {"site": "text"}},
        lambda number: CLASSES[(number + (number % 11 < 2)) % 3],
        [{"kind": kind, "prediction": "said"} for kind in ("confusion", "f1")],
    ),
}


def run_program(server, token):
    """Gives the ids of studies that ask every kind of question between them."""
    studies = []
    with Client(server.url, token=token) as lead:
        dataset = lead.upload([row(number) for number in range(500)])
        for measure, (plan, reading, questions) in STUDIES.items():
            studies.append(study := lead.create_study(dataset, measures=measure, questions=questions, **plan))
            # The single rows come from a reserve, of which some is left.
            for size in (60, 40, 1, 1, 1):
                items = lead.draw(study, size=size, seed=1).items
                lead.submit(study, {item.row_id: reading(int(item.row_id[1:])) for item in items})
        lead.add_columns(dataset, [{"id": row(at)["id"], "newer": amount(at)} for at in range(500)])
        lead.ask(studies[0], "auc", name="newer", prediction="newer", versus="score")
        lead.add_response(studies[0], "stray", family="linear")
        lead.remove_response(studies[0], "stray")
        assert lead.answer(studies[0], "auc").items[0].ci_low > 0.6
    return [study.id for study in studies]
