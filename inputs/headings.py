"""What the words in a laboratory's table say about a column or a row."""

import re

from wythe.inputs.units import find_unit, split_heading

_STRENGTH = re.compile(
    r"strength|festigkeit|r.sist[eê]n|r.sistance|wytrzyma|sterkte|pevnost|прочност|强度|強度"
    r"|^(f|σ|sigma)[ _,]?(b|c|m|j|u|ma|mo|st|m.|cb|cm|bc|mc)([ _,]?i)?$"
)
_LABEL = re.compile(
    r"\b(specimens?|samples?|id|no|nr|num|number|nummer|index|location|position|pos|site|storey|floor|"
    r"probe\w*|pr.fk.rper|ort|\w*stelle|lp|pr.bka|provino|campione|date|datum|year|jahr)\b|^(#|n°|test|wall)$"
)
_OTHER_QUANTITY = re.compile(
    r"\b(load|force|\w*kraft|\w*last|length|width|height|area|mass|weight|density|age)\b"
)
_SUMMARY = re.compile(
    r"(total|sum|summe|gesamt|mean|average|avg|mittel(wert)?|mw|median|moyenne|media|.rednia|min(imum)?|"
    r"max(imum)?|(std|st|standard)\.? ?(dev(iation)?)?|sd|standardabweichung|cov|c\.o\.v|count|anzahl|"
    r"coefficient of variation|variationskoeffizient|characteristic)"
    r"( (value|strength|compressive strength))?\.?\s*([(\[].*)?[:=]?"
)
_FAILED_VALUE = re.compile(
    r"[<>~≈≤≥(+-]*\s*[.,]?\d[\d.,]*(\W*|\s?[a-z]\W*|[a-z][\d.,]+|\s*[-–/±]\s*[\d.,]+|\s*[(\[].*)"
    r"|n\.?/?[ad]\.?|nan|[+-]?inf(inity)?|none|null|[-–—?x*]+|#[a-z/0]+[!?]?|#formula.*"
    r"|(about|approx|ca|circa|over|under)\.? ?\d.*|([^\d\s]+ )?\d+[.,]\d+( \D+)?"
    r"|broken|failed|invalid|missing"
)


def _words(heading: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", split_heading(heading)[0]).casefold().strip()


def names_strength(heading: str) -> bool:
    return bool(_STRENGTH.search(_words(heading)))


def names_label(heading: str) -> bool:
    """A specimen's number, a place or a date."""
    return bool(_LABEL.search(_words(heading))) and not names_strength(heading)


def names_result(heading: str) -> bool:
    return bool(re.search(r"\b(values?|results?|\w*werte?|ergebnis|units|bricks?|mortar)\b", _words(heading)))


def names_other_quantity(heading: str) -> bool:
    return bool(_OTHER_QUANTITY.search(_words(heading))) and not names_strength(heading)


def names_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(label.casefold()))


def is_failed_value(text: str) -> bool:
    """`n/a`, `<0.5` or `12.5*`: a result gone wrong, never a heading."""
    return bool(_FAILED_VALUE.fullmatch(text[:100].casefold()))


def is_unit(text: str) -> bool:
    return bool(find_unit(text) or re.fullmatch(r"\[[^\]]*\]|\([^)]*/[^)]*\)", text))
