"""Which column of a table plays which role, from its header in English, French or Spanish."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pricing.inputs.keys import key_text, without_accents

# For each role, its headers in tiers: a later tier counts only when no earlier one is present.
_ROLES: dict[str, tuple[str, ...]] = {
    "area": (
        "area, departement, department, departamento, fips, county, comte, condado",
        "commune, municipality, municipio, comuna",
    ),
    "year": ("year, annee, campagne, ano, campana, crop year, exercice", "season, saison, temporada"),
    "sum_insured": (
        "sum insured, capital assure, capitaux assures, somme assuree, valeur assuree, liability, "
        "suma asegurada, capital asegurado, insured value",
        "capital, capitaux",
    ),
    "loss": (
        "loss, losses, indemnity, indemnities, montant indemnise, indemnite, indemnites, indemnisation, "
        "indemnizacion, perdida",
        "sinistre, sinistres, siniestro, siniestros, perte, pertes",
    ),
    "hectares": ("hectares, hectareas, ha, area ha, superficie, surface, superficie assuree, acres",),
    "premium": ("premium, premiums, prime, primes, prima, primas, cotisation",),
    "region": ("region",),
    "zone": ("zone, zona",),
    "crop": ("crop, culture, cultivo, commodity",),
    "yield": ("yield, rendement, rendimiento",),
    "price": ("price, prix, precio",),
    "class": ("class, classe, clase",),
    "group": ("group, groupe, grupo",),
    "index": ("index, indice",),
    "payout": ("payout, paiement, indemnite, pago",),
}


def header_text(header: object) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", without_accents(key_text(header)))


def candidates(header: Sequence[object], role: str) -> list[int]:
    """The positions of the columns that fit `role` best. A role that is not listed matches its own name."""
    texts = [header_text(label) for label in header]
    for tier in _ROLES.get(role, (role,)):
        names = {header_text(name) for name in tier.split(",")}
        if found := [position for position, text in enumerate(texts) if text in names]:
            return found
    return []
