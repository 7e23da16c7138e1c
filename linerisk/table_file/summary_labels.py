"""The words with which people and spreadsheets label a row of totals, averages or extremes."""

import re
import unicodedata
from enum import Enum, auto
from typing import NamedTuple


class Statistic(Enum):
    SUM = auto()
    MEAN = auto()
    MEDIAN = auto()
    MINIMUM = auto()
    MAXIMUM = auto()
    DEVIATION = auto()
    VARIANCE = auto()
    COV = auto()
    COUNT = auto()


class Label(NamedTuple):
    """`rest` holds the other words, as in "North total". A `certain` word is no name of a place or a class."""

    statistic: Statistic
    rest: str
    certain: bool


def words_of(text: str) -> list[str]:
    """Without letter case, accents, punctuation or a remark in brackets."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return re.findall(r"[^\W_]+|[∑⌀]", re.sub(r"(?<=.)[(\[].*?[)\]]", " ", plain))


# English, French, German, Spanish, Portuguese, Italian, Dutch, the Nordic languages, Polish, Czech, Hungarian,
# Turkish, Russian, Greek, Chinese, Japanese and Korean.
_TOTALS = """total totals subtotal subtotals grandtotal totaux totale totali totales totais subtotale totaal subtotaal
    eindtotaal totalt totalsumma gesamt insgesamt summe gesamtsumme zwischensumme teilsumme gesamtergebnis teilergebnis
    delsumma yhteensä razem ogółem celkem součet összesen toplam итого итог всего σύνολο
    合计 总计 小计 合計 總計 総計 小計 합계 총계 소계"""
_WORDS = {
    Statistic.SUM: f"""{_TOTALS} sum sums tot somme suma soma somma som summa ialt ergebnis сумма
        \N{GREEK CAPITAL LETTER SIGMA} ∑ 集計 汇总""",
    Statistic.MEAN: """average averages avg ave mean means moyenne moy mittel mittelwert durchschnitt promedio media
        gemiddelde gemiddeld medel medelvärde gennemsnit gjennomsnitt keskiarvo średnia průměr átlag ortalama среднее
        ø ⌀ 平均 平均值 平均値 평균""",
    Statistic.MEDIAN: "median médiane mediana mediaan медиана 中位数 中央値",
    Statistic.MINIMUM: "min minimum minima mini mínimo lowest smallest мин минимум 最小 最小值 最小値 최소",
    Statistic.MAXIMUM: "max maximum maxima maxi máximo massimo maks maksimum highest largest макс максимум "
    "最大 最大值 最大値 최대",
    Statistic.DEVIATION: """sd std stdev stddev stdevp standarddeviation standarddev stdeviation écarttype stabw
        standardabweichung desviaciónestándar desviacióntípica desviopadrão deviazionestandard 标准差 標準偏差""",
    Statistic.VARIANCE: "variance varianz varianza",
    Statistic.COV: "cov cv coefficientofvariation",
    Statistic.COUNT: "count anzahl recuento contagem conteggio aantal",
}
_STATISTICS = {word: statistic for statistic, words in _WORDS.items() for word in words_of(words)}
_CERTAIN = frozenset(words_of(_TOTALS))
_FILLERS = frozenset(
    words_of(
        """grand sub overall all of the column columns row rows value values daily monthly annual yearly arithmetic
        sous général générale geral generale complessivo parcial parziale valeur valor wert genel ara общий"""
    )
)
_LETTERS = re.compile(r"[^\W\d_]{2}|^\W*[^\W\da-zA-Z]\W*$|[∑⌀]|s\.d", re.IGNORECASE)
# Over rows of one column, as a workbook holds it where no value was saved.
_FORMULA = re.compile(r"=\s*([\w.]+)\((?:\d+[,;]\s*)?(?:\$?([A-Z]+)\$?\d+:\$?\2\$?\d+|\w*\[[^@\]]+\])\)", re.IGNORECASE)
_LONGEST = 80


def label_of(text: str) -> Label | None:
    """What a cell says, if it begins or ends with the name of a statistic."""
    if len(text) > _LONGEST or text.startswith("=") or not _LETTERS.search(text):
        return None
    written = words_of(text)
    words = [word for word in written if word not in _FILLERS]
    if not words:
        return Label(Statistic.SUM, "", certain=False) if {"all", "overall"} & set(written) else None
    for whole in ("".join(words), "".join(written)):
        if whole in _STATISTICS:
            return Label(_STATISTICS[whole], "", whole in _CERTAIN)
    for word in (words[0], words[-1]):
        if word in _STATISTICS:
            rest = " ".join(each for each in words if each not in _STATISTICS)
            return Label(_STATISTICS[word], rest, word in _CERTAIN)
    return None


def is_summary_formula(text: str) -> bool:
    formula = _FORMULA.fullmatch(text)
    return formula is not None and words_of(formula[1])[0] in _STATISTICS
