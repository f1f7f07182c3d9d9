"""The fields in which answers give a reading, and a class."""

from typing import Annotated, Any

from pydantic import AliasChoices, Field

Value = Annotated[
    float | str | None,
    Field(description="A number, or in a multinomial study a label. Null if the reading is censored."),
]
Below = Annotated[float | None, Field(description="Of a censored reading: the value is under this limit.")]
Above = Annotated[float | None, Field(description="Of a censored reading: the value is over this limit.")]


def class_field(name: str = "class") -> Any:
    """Only multinomial studies show it. Python keeps the word `class` for itself, and calls it `class_`."""
    return Field(
        None,
        validation_alias=AliasChoices(name, "class_") if name == "class" else name,
        serialization_alias=name,
        exclude_if=lambda label: label is None,
    )


def coefficient_name(term: str, label: str | None) -> str:
    return term if label is None else f"{label}: {term}"
