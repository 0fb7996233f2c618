"""Countries as ISO 3166 codes, from MARC's codes, the GND's and the English names that LC uses."""

from collections.abc import Iterable
from functools import cache

from .text import distinct, trim

# ISO code, MARC code, name.
_COUNTRIES = """
AD an Andorra; AE ts United Arab Emirates; AF af Afghanistan; AG aq Antigua and Barbuda; AL aa Albania;
AM ai Armenia (Republic); AO ao Angola; AR ag Argentina; AT au Austria; AU at Australia; AZ aj Azerbaijan;
BA bn Bosnia and Herzegovina; BB bb Barbados; BD bg Bangladesh; BE be Belgium; BF uv Burkina Faso; BG bu Bulgaria;
BH ba Bahrain; BI bd Burundi; BJ dm Benin; BN bx Brunei; BO bo Bolivia; BR bl Brazil; BS bf Bahamas; BT bt Bhutan;
BW bs Botswana; BY bw Belarus; BZ bh Belize; CA xxc Canada; CD cg Congo (Democratic Republic);
CF cx Central African Republic; CG cf Congo (Brazzaville); CH sz Switzerland; CI iv Côte d'Ivoire; CL cl Chile;
CM cm Cameroon; CN cc China; CO ck Colombia; CR cr Costa Rica; CU cu Cuba; CV cv Cabo Verde; CY cy Cyprus;
CZ xr Czech Republic; DE gw Germany; DJ ft Djibouti; DK dk Denmark; DO dr Dominican Republic; DZ ae Algeria;
EC ec Ecuador; EE er Estonia; EG ua Egypt; ER ea Eritrea; ES sp Spain; ET et Ethiopia; FI fi Finland; FJ fj Fiji;
FO fa Faroe Islands; FR fr France; GA go Gabon; GB xxk Great Britain; GE gs Georgia (Republic); GH gh Ghana;
GL gl Greenland; GM gm Gambia; GN gv Guinea; GP gp Guadeloupe; GQ eg Equatorial Guinea; GR gr Greece;
GT gt Guatemala; GU gu Guam; GW pg Guinea-Bissau; GY gy Guyana; HN ho Honduras; HR ci Croatia; HT ht Haiti;
HU hu Hungary; ID io Indonesia; IE ie Ireland; IL is Israel; IN ii India; IQ iq Iraq; IR ir Iran; IS ic Iceland;
IT it Italy; JM jm Jamaica; JO jo Jordan; JP ja Japan; KE ke Kenya; KG kg Kyrgyzstan; KH cb Cambodia; KM cq Comoros;
KP kn Korea (North); KR ko Korea (South); KW ku Kuwait; KZ kz Kazakhstan; LA ls Laos; LB le Lebanon;
LI lh Liechtenstein; LK ce Sri Lanka; LR lb Liberia; LS lo Lesotho; LT li Lithuania; LU lu Luxembourg; LV lv Latvia;
LY ly Libya; MA mr Morocco; MC mc Monaco; MD mv Moldova; ME mo Montenegro; MG mg Madagascar; MK xn North Macedonia;
ML ml Mali; MM br Burma; MN mp Mongolia; MQ mq Martinique; MR mu Mauritania; MT mm Malta; MU mf Mauritius;
MV xc Maldives; MW mw Malawi; MX mx Mexico; MY my Malaysia; MZ mz Mozambique; NA sx Namibia; NC nl New Caledonia;
NE ng Niger; NG nr Nigeria; NI nq Nicaragua; NL ne Netherlands; NO no Norway; NP np Nepal; NZ nz New Zealand;
OM mk Oman; PA pn Panama; PE pe Peru; PF fp French Polynesia; PG pp Papua New Guinea; PH ph Philippines;
PK pk Pakistan; PL pl Poland; PR pr Puerto Rico; PS wj West Bank; PT po Portugal; PY py Paraguay; QA qa Qatar;
RE re Réunion; RO rm Romania; RS rb Serbia; RU ru Russia (Federation); RW rw Rwanda; SA su Saudi Arabia;
SC se Seychelles; SD sj Sudan; SE sw Sweden; SG si Singapore; SI xv Slovenia; SK xo Slovakia; SL sl Sierra Leone;
SM sm San Marino; SN sg Senegal; SO so Somalia; SR sr Suriname; SS sd South Sudan; SV es El Salvador; SY sy Syria;
SZ sq Eswatini; TD cd Chad; TG tg Togo; TH th Thailand; TJ ta Tajikistan; TL em Timor-Leste; TM tk Turkmenistan;
TN ti Tunisia; TR tu Turkey; TT tr Trinidad and Tobago; TW ch Taiwan; TZ tz Tanzania; UA un Ukraine; UG ug Uganda;
US xxu United States; UY uy Uruguay; UZ uz Uzbekistan; VA vc Vatican City; VE ve Venezuela; VN vm Vietnam;
WS ws Samoa; XK kv Kosovo; YE ye Yemen; ZA sa South Africa; ZM za Zambia; ZW rh Zimbabwe;
GB enk England; GB stk Scotland; GB wlk Wales; GB uk United Kingdom; US us U.S.; DE ge Germany (East);
CS cs Czechoslovakia; SU ur Soviet Union; YU yu Yugoslavia; RU rur Russia; CA cn Canada
"""
# MARC's three-letter codes for states and provinces end with a letter for their country.
_FEDERATIONS = {"u": "US", "c": "CA", "k": "GB", "a": "AU", "r": "SU"}


@cache
def _by_marc_code_and_name() -> dict[str, str]:
    rows = [row.split(maxsplit=2) for row in _COUNTRIES.split(";")]
    return {spelling.strip(): iso for iso, *spellings in rows for spelling in spellings}


def marc_country(code: str) -> str:
    code = code.strip(" #|^")
    country = _by_marc_code_and_name().get(code, "")
    return country or (_FEDERATIONS.get(code[2], "") if len(code) == 3 and code.isalpha() else "")


def iso_country(code: str) -> str:
    """From `FR`, or the GND's `XA-DE-BY`, which starts with a continent. Codes for unknown give nothing."""
    parts = code.strip().upper().split("-")
    country = parts[1][:2] if len(parts) > 1 and parts[0].startswith("X") else parts[0]
    unknown = country == "ZZ" or (country.startswith("X") and country != "XK")
    return country if len(country) == 2 and country.isascii() and country.isalpha() and not unknown else ""


def countries(values: Iterable[str]) -> tuple[str, ...]:
    """Codes in lower case are read as MARC's where it has them, since libraries put both kinds in one subfield."""
    found: list[str] = []
    for value in map(trim, values):
        known = marc_country(value) if value.islower() else _by_marc_code_and_name().get(value)
        found.append(known or iso_country(value))
    return distinct(found)
