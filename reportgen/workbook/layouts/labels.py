"""The words that head a row of statistics or limits, and what each means."""

import re
from functools import lru_cache

from reportgen.workbook.names import folded, split_unit
from reportgen.workbook.values.words import is_blank

LABELS = {
    "min": "min minimum kleinstwert kleinster smallest lowest xmin",
    "max": "max maximum groesstwert groesster largest highest xmax",
    "mean": "mean average avg mittelwert mittel durchschnitt mw xbar xquer",
    "statistic": "median range spannweite r s sd std stddev stdev stdabw stabw sigma standarddeviation deviation "
    "standardabweichung stdabweichung abweichung streuung variance varianz n count anzahl samplesize stichprobenumfang "
    "cp cpk pp ppk cm cmk cpu cpl",
    "nominal": "nominal nominalvalue nom target targetvalue soll sollwert sollmass nennmass nennwert zielwert "
    "vorgabe zeichnungsmass",
    "upper": "usl utl otg ogw osg ogg upperlimit upperspec upperspeclimit upperspecificationlimit uppertolerancelimit "
    "oberegrenze obergrenze oberergrenzwert oberetoleranzgrenze oberespezifikationsgrenze hoechstmass groesstmass "
    "specmax maxspec highlimit highspec maxlimit",
    "lower": "lsl ltl utg ugw usg ugg lowerlimit lowerspec lowerspeclimit lowerspecificationlimit lowertolerancelimit "
    "unteregrenze untergrenze unterergrenzwert unteretoleranzgrenze unterespezifikationsgrenze mindestmass kleinstmass "
    "specmin minspec lowlimit lowspec minlimit",
    "upper_tolerance": "uppertol uppertolerance oberetoleranz oberetol otol ot",  # a limit, or its distance
    "lower_tolerance": "lowertol lowertolerance unteretoleranz unteretol utol ut",
    "upper_deviation": "oberesabmass upperdeviation",
    "lower_deviation": "unteresabmass lowerdeviation",
    "tolerance": "tol tolerance toleranz",
    "unit": "unit units einheit masseinheit",
}
MEANINGS = {word: meaning for meaning, words in LABELS.items() for word in words.split()}
# What may stand beside a label, as in `Anzahl der Messwerte` or `Spannweite R`.
FILLER = re.compile(
    r"\b(?:(?:mess)?werte?|messungen|teile|der|values?|measurements|readings|parts|samples?|of|[nrsx])\b|(?<=ster)wert"
)
SIGNS = {"±": "both", "+/-": "both", "+": "upper_deviation", "plus": "upper_deviation", "-": "minus", "minus": "minus"}
SHORTHAND = re.compile(r"\W*\w ?/ ?\w\W*")  # n/a is not the count n, in years
LONGEST = 40


@lru_cache(maxsize=4096)
def label_of(text: str) -> str | None:
    if len(text) > LONGEST or is_blank(text) or SHORTHAND.fullmatch(text):
        return None
    text = text.casefold().replace("−", "-").replace("–", "-")
    bare = re.sub(r"plus|minus", "", text)
    stem = split_unit(bare)[0]
    meaning = next(filter(None, (MEANINGS.get(folded(each)) for each in (bare, stem, FILLER.sub("", stem)))), None)
    return next((SIGNS[sign] for sign in SIGNS if sign in text), meaning) if meaning == "tolerance" else meaning
