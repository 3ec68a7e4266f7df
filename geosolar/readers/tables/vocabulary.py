"""What people call things in tables: the entries of vocabulary.toml and the user's own, and patterns for the rest."""

import os
import re
import tomllib
from pathlib import Path

from geosolar.errors import InputError, listing
from geosolar.variables import COLUMNS

_Sections = dict[str, dict[str, list[list[str]]]]
_EXAMPLE = 'Write [names] on one line and, under it, for example sunshine = "first name, second name".'


def _read(path: Path) -> _Sections:
    """By section and key, the groups of entries."""
    try:
        sections = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return {
            name: {
                key: [
                    re.findall(r"[^,\s](?:[^,\n]*[^,\s])?", group)
                    for group in ([text] if isinstance(text, str) else text)
                ]
                for key, text in section.items()
            }
            for name, section in sections.items()
        }
    except OSError as error:
        raise InputError(f"The vocabulary {path} cannot be opened. Check GEOSOLAR_VOCABULARY.") from error
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"The vocabulary {path} is not understood ({error}). Save it as UTF-8. {_EXAMPLE}") from error


def _with_users_words(sections: _Sections) -> _Sections:
    if not (path := os.environ.get("GEOSOLAR_VOCABULARY")):
        return sections
    for name, section in _read(Path(path)).items():
        if name not in sections:
            raise InputError(f"The vocabulary {path} has a section [{name}]. Choose from {listing(sections)}.")
        keys = dict.fromkeys([*sections[name], *(COLUMNS if name in ("names", "qualifiers", "symbols") else ())])
        for key, groups in section.items():
            if key not in keys:
                raise InputError(f'The vocabulary {path} has "{key}" under [{name}]. Choose from {listing(keys, 40)}.')
            own = sections[name].setdefault(key, [[]])
            for rank, group in enumerate(groups):
                own[min(rank, len(own) - 1)] += group
    return sections


_SECTIONS = _with_users_words(_read(Path(__file__).with_suffix(".toml")))
NAMES = _SECTIONS["names"]
QUALIFIERS, SYMBOLS, UNIT_WORDS, WORDS, MONTH_NAMES = (
    {key: groups[0] for key, groups in _SECTIONS[name].items()}
    for name in ("qualifiers", "symbols", "units", "words", "months")
)

COEFFICIENTS = tuple(
    name.format(model)
    for model in ("sunshine", "cloud")
    for name in ("a_{}", "b_{}", "a_{}_se", "b_{}_se", "r2_{}", "days_{}")
)
COEFFICIENT_NAMES = {
    **{name.format(x): f"{x}_sunshine" for x in "ab" for name in ("{}_sun", "sunshine_{}", "angstrom_{}", "{}_s")},
    **{name.format(x): f"{x}_cloud" for x in "ab" for name in ("cloud_{}", "{}_cloudiness", "{}_c")},
    # As a shapefile cuts them.
    "a_sunshi_1": "a_sunshine_se",
    "b_sunshi_1": "b_sunshine_se",
    "r2_sunshin": "r2_sunshine",
    "days_sunsh": "days_sunshine",
}
INDICATORS = (
    "sunshine_number",
    "stability_number",
    "cloud_shade",
    "sky_class",
    "disorder_sunshine",
    "complexity_sunshine",
    "disorder_stability",
    "complexity_stability",
    "enhancement_minutes",
    "coverage",
)
"""What `sky` writes beside the records' columns."""

STEMS = {
    "radiation": r"\b(ir)?rad(\b|[insg])|strahl|stral|sateily|rayonn|zracen|promien|\bsolar(?! (h|dur))|pyrano|\bghi\b|"
    r"short ?wave|\bglob|зрач|радиац|일사|日射|辐射|輻射",
    "sunshine": r"\bsun(?! ?(rise|set|day))|sonnen(?!auf|unter)|\binsol|soleil|helio[fgp]|eliof|solsk|aurin|"
    r"сия|일조|日照",
    "cloud": r"cloud|wolk|nebul|\bnub[eo]|nuvol|oblac|chmur|bulut|облач|νεφ|운량|雲量|云量",
    "tmin": r"^(?=.*(\bt\b|temp|темп|\bt ?min|기온|[気气]温)).*(min|\blow|мин|최저|最低)",
    "tmax": r"^(?=.*(\bt\b|temp|темп|\bt ?max|기온|[気气]温)).*(max|maks|\bhigh|макс|최고|最高)",
    "precipitation": r"\bprec(\b|ip)|\brain|nieders|nederb|nedb|\bregen|pluv|lluvia|chuva|осад|강수|降水|雨量",
    "humidity": r"humid|\bumid|feucht|\br ?h\b|vla[zg]|влаж|습도|湿度",
    "wind": r"\b[wv]ind(?!ow)|\bvel(\b|oc)|\bvent[o ]|viento|ветр|풍속|[風风]速",
}
"""Patterns for the words of a header that is not known, but may be about the variable."""
TEMPERATURE = r"temp|темп|기온|[気气]温|^(t|min|max)\b|\bt(avg|mean|med|moy|air)"
"""Headers whose values are not tried as anything else."""
NOT_MEASURED = (
    r"day ?(len|light)|length of|\bdayl\b|tagesl[ae]+ng|photoper|fotoper|duree du jour|duracion del dia|долгота дня|"
    r"가조|可照|散乱|散射|直達|直达|直接|反射|净辐射|рассеян|прямая|"
    r"poss?ib|moe?glich|moguc|возможн|poten[tcz]|th?eor|astronom|extra ?terr|\btoa\b|top of|cle?a?r ?sky|"
    r"\bdif[fu]|\bdire[ck]t|\bbeam\b|\bd[nh]i\b|\bnet\b|long ?wave|langwell|thermal|infra ?r|gegenstrahl|"
    r"refle[ckx]|upw[ae]|outgoing|albedo|\buv|\bpar\b(?! (jour|mois|heure|an|m)\b)|photosyn|\bppfd|"
    r"\btilt|inclin|geneigt|plane of|\b(poa|gti)\b"
)
"""Day length, possible sunshine, and radiation other than the global radiation on level ground."""
OTHER_HUMIDITY = (
    r"\bdew|\bt ?dew|taupunkt|rosee|rocio|vapou?r pres|dampfdruck|"
    r"^(?!.*temp)(?=.*(\br ?h|humid|feucht)).*(min|max)(\b|im)"
)
"""Measures of humidity other than the day's mean relative humidity."""
UNRELATED = (
    r"\bpres|druck|\b[hk]pa\b|snow|schnee|neige|nieve|soil|boden|grass|evap|\bp?et[op]?\b|\be ?t ?ref\b|"
    r"\bw? ?dir\b|gust|"
    r"apparent|visib|\bdays\b|\bdias\b|yield|clearness|\bse$|sun ?(rise|set)|\bheight\b|\babs\b|\bk ?wp\b|"
    r"\b[ad]c (output|power|energy)|volt|batter|inverter|"
    r"racha|rafale|wind.* max|max.* wind|suelo|\bsolo\b|почв|давлен|[気气氣][圧压壓]|蒸[発发發]|雪|地[温溫面]"
)
"""Other things that stand in weather tables."""

OTHER_UNITS = r"[km]?(v|a|va|ah|hz)|days|[hk]?pa|mb(ar)?"
"""Of things that are no variable of the records."""

MONTH_STARTS = (
    "jan ene gen јан янв",
    "feb fev феб фев",
    "mar mrz mrt maa maer мар",
    "apr avr abr апр",
    "may mai mei mag maj мај маи мая",
    "jun juin giu јун июн",
    "jul juil lug јул июл",
    "aug aou ago avg авг",
    "sep set сеп сен",
    "oct okt ott out окт",
    "nov нов ноя",
    "dec dez dic дец дек",
)
"""How each month's name begins, for the spellings in dates that vocabulary.toml lacks."""
