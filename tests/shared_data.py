"""Other people's data sets, which are not committed: they are read from a folder beside the checkout.

superconductivity_part.csv.gz  4,252 rows of Hamidieh's superconductors (2018, UCI)
susy_1k.csv                    1,000 rows of SUSY (Baldi, Sadowski and Whiteson 2014, UCI)
aqsoldb.csv.gz                 AqSolDB (Sorkun et al. 2019)
suzuki.xlsx                    5,760 Suzuki reactions (Perera et al., Science 2018)
concrete.xls                   Concrete Compressive Strength (UCI)
wells.csv.gz                   3,534 wells (BGS and DPHE, National Hydrochemical Survey of Bangladesh, 2000)
relevance_judges.csv.gz        TREC Deep Learning 2023 assessors' grades, with models' (Rahmani et al. 2025)
cifar10_scores.csv.gz          CIFAR-10 (Krizhevsky 2009), with a network's scores (Northcutt et al. 2021)
product_matches.csv.gz         Abt-Buy (Köpcke, Thor and Rahm 2010), scored by Marchant and Rubinstein 2021
politeness.csv.gz              Danescu-Niculescu-Mizil et al. 2013, with model labels by Gligorić et al. 2025
alphafold.csv.gz               Protein sites (Bludau et al. 2022; Angelopoulos et al. 2023)
body_scans.csv.gz              NHANES 1999-2004 with linked mortality (US NCHS)
clinic_spending.csv            SAMHSA's 1998 survey of mental health organisations, as PracTools' smho98
fish_mercury.csv               133 fish (Brumbaugh et al. 2001, USGS)
nist/                          Longley, Filip, Pontius and Norris, with certified.json (NIST StRD)
"""

import os
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data"


def shared_file(name):
    path = FOLDER / name
    if not path.exists():
        message = f"{name} is not in {FOLDER}"
        if os.environ.get("CI"):
            pytest.fail(message)
        pytest.skip(message)
    return path
