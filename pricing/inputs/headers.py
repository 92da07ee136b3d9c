"""Which column of a table plays which role, from its header in English, French or Spanish."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from pricing.inputs.keys import key_text, without_accents

_STATES = "state, province, provincia, estado, uf"
_ACRES = "acres, acreage, area acres, net acres, insured acres, planted acres"
# For each role, its headers in tiers: a later tier counts only when no earlier one is present.
_ROLES: dict[str, tuple[str, ...]] = {
    "area": (
        "area, departement, department, departamento, fips, county, comte, condado",
        "code departement, nom departement, dept, dpt, county name, county fips, fips code",
        "commune, municipality, municipio, comuna",
        "code commune, code insee, nom commune, municipality code",
        "district, distrito, canton",
    ),
    "year": (
        "year, annee, campagne, ano, campana, crop year, exercice",
        "annee de souscription, annee souscription, annee de recolte, annee recolte, campagne agricole, "
        "underwriting year, policy year, commodity year, harvest year, anio, ejercicio",
        "season, saison, temporada, safra",
    ),
    "sum_insured": (
        "sum insured, capital assure, capitaux assures, somme assuree, valeur assuree, liability, "
        "suma asegurada, capital asegurado, insured value",
        "sums insured, insured sum, insured amount, amount insured, total sum insured, tsi, liabilities, "
        "liability amount, montant assure, sommes assurees, valor asegurado, monto asegurado",
        "capital, capitaux",
    ),
    "loss": (
        "loss, losses, indemnity, indemnities, montant indemnise, indemnite, indemnites, indemnisation, "
        "indemnizacion, perdida",
        "loss amount, indemnity amount, claim amount, claims amount, claims paid, paid loss, paid losses, "
        "montants indemnises, montant indemnite, montant sinistre, montant du sinistre, "
        "montant des sinistres, indemnisations, indemnizaciones, monto indemnizado, importe indemnizado",
        "sinistre, sinistres, siniestro, siniestros, perte, pertes, perdidas",
    ),
    "hectares": (
        f"hectares, hectareas, ha, area ha, superficie, surface, superficie assuree, {_ACRES}",
        "hectare, area hectares, surface assuree, superficie asegurada, insured area, insured hectares",
    ),
    "premium": (
        "premium, premiums, prime, primes, prima, primas, cotisation",
        "total premium, premium amount, gross premium, written premium, montant prime, cotisations",
    ),
    "guarantee": (
        "guarantee, guarantee level, guarantee per hectare, garantie, niveau de garantie, niveau garantie, "
        "garantia, nivel de garantia",
    ),
    "region": ("region", "nom region, region name", "code region, region code", _STATES),
    "state": (_STATES,),
    "zone": ("zone, zona", "zone de souscription, underwriting zone"),
    "crop": ("crop, culture, cultivo, commodity", "type de culture, crop name, commodity name, cultura"),
    "yield": ("yield, rendement, rendimiento",),
    "price": ("price, prix, precio",),
    "class": ("class, classe, clase",),
    "group": ("group, groupe, grupo",),
    "index": ("index, indice",),
    "payout": ("payout, paiement, indemnite, pago",),
}
# The units that may end a header. A multiple such as k€, or a %, makes it another quantity.
_MONEY = r"(?:en|in)?(?:eur|euros?|usd|us|dollars?|brl|mad|dhs?|xof|xaf|f?cfa|gbp|chf|inr)"
_UNITS = {
    "sum_insured": _MONEY,
    "loss": _MONEY,
    "premium": _MONEY,
    "hectares": r"(?:en|in)?(?:ha|hectares|hectareas|acres)",
    "guarantee": rf"(?:{_MONEY})?(?:par|per|por)?(?:ha|acre)?",
}


def header_text(header: object) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", without_accents(key_text(header)))


def candidates(header: Sequence[object], role: str) -> list[int]:
    """The positions of the columns that fit `role` best. A role that is not listed matches its own name."""
    return next(iter(candidate_tiers(header, role)), [])


def candidate_tiers(header: Sequence[object], role: str) -> list[list[int]]:
    """The positions of all the columns that fit `role`, the best tier first."""
    texts = ["" if role in _UNITS and "%" in str(label) else header_text(label) for label in header]
    tiers = ([at for at, text in enumerate(texts) if tier.fullmatch(text)] for tier in _patterns(role))
    return [found for found in tiers if found]


def is_in_acres(header: object) -> bool:
    return "acre" in header_text(header)


@lru_cache(maxsize=256)
def _patterns(role: str) -> list[re.Pattern[str]]:
    tiers = ("|".join(map(header_text, tier.split(","))) for tier in _ROLES.get(role, (role,)))
    return [re.compile(f"(?:{names})(?:{_UNITS.get(role, '')})?") for names in tiers]


def role_of(header: object) -> str | None:
    """The first role that a header can play."""
    return next((role for role in _ROLES if candidates([header], role)), None)
