"""The least that a route can do to keep a measurement: commit one row, as durably as Fewlabels does."""

import os

import uvicorn
from fastapi import FastAPI
from pydantic import BaseModel
from sqlalchemy import Column, Double, MetaData, Table, Text, create_engine, event, insert

from fewlabels.store.urls import parse_url

readings = Table("bare_readings", MetaData(), Column("row_id", Text), Column("value", Double))
engine = create_engine(parse_url(os.environ["FEWLABELS_DATABASE_URL"]))
if engine.dialect.name == "sqlite":
    event.listen(engine, "connect", lambda connection, _: connection.execute("PRAGMA synchronous = FULL"))
app = FastAPI()


class Reading(BaseModel):
    row_id: str
    value: float


class Readings(BaseModel):
    measurements: list[Reading]


@app.get("/healthz")
def health() -> None:
    pass


@app.post("/measurements")
def post(body: Readings) -> dict[str, int]:
    with engine.begin() as connection:
        connection.execute(insert(readings), body.measurements[0].model_dump())
    return {"accepted": 1}


if __name__ == "__main__":
    readings.create(engine, checkfirst=True)
    uvicorn.run(app, port=int(os.environ["FEWLABELS_PORT"]), access_log=False)
