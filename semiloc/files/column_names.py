"""Lists the names that people give to columns, and prepares headings for comparison with them."""

import re

from semiloc.core.names import fold_name
from semiloc.files import units

# Best first. Compared after `fold_name`, so case, accents, spaces and punctuation do not count.
_SYNONYMS = {
    "id": "id code codigo identifier identifiant ref reference pk objectid fid name nome nombre "
    "nom label ident identificador identifikator kennung nr nummer",
    "sector": "sector sectorid setor secteur from origin",
    "site": "site siteid candidate to destination",
    "arrangement": "arrangement arrangementid model type",
    "inhabitants": "inhabitants population residents people pop persons habitantes residentes "
    "moradores populacao poblacion habitants einwohner abitanti inwoners "
    "inhabitant einwohnerzahl bevolkerung bevoelkerung aantalinwoners "
    "totalpopulation totpop",
    "lon": "lon longitude lng long longitud longitudine langengrad laengengrad lonwgs84 "
    "x coordx xcoord coordenadax pointx utmx easting east rechtswert "
    "xmp100m xmp1km xmp10km xmp centroidx xcentroid",
    "lat": "lat latitude latitud latitudine breitengrad latwgs84 "
    "y coordy ycoord coordenaday pointy utmy northing north hochwert "
    "ymp100m ymp1km ymp10km ymp centroidy ycentroid",
    "position": "position latlon latlng latlong latitudelongitude lonlat lnglat longlat "
    "longitudelatitude coordinates coords coordenadas coordonnees koordinaten geo geopoint "
    "geopoint2d gps wkt geometry geom thegeom wktgeom geoshape",
    "max_facilities": "maxfacilities maximumfacilities maxunits maxcontainers facilities max "
    "maxfacili",
    "arrangements": "arrangements allowedarrangements allowed arrangemen",
    "brand": "brand manufacturer maker supplier marca marque hersteller",
    "cost": "cost price unitcost unitprice custo preco coste precio cout prix kosten preis",
    "site_cost": "sitecost sitecosts",
    "yearly_cost": "yearlycost yearlycosts annualcost annualcosts costperyear yearlycos",
    "type": "type arrangement model containertype containertyp typ tipo modelo",
    "count": "count units quantity qty facilities containers anzahl aantal cantidad quantidade",
    "class": "class costclass classe clase klasse",
    "street_m": "streetm street streetdistance",
    "walk_m": "walkm walk walkdistance walkingdistance",
    "distance": "distancem distance dist length metres meters distancia distanza distanz "
    "entfernung afstand",
    "height": "height elevation altitude ele z",
    "key": "key setting parameter",
    "address": "address fulladdress streetaddress addr adres adresse anschrift direccion domicilio "
    "morada endereco indirizzo adresa osoite",
    "street_name": "streetname street addrstreet road roadname thoroughfare straat straatnaam "
    "openbareruimte openbareruimtenaam strasse strassenname str rue nomvoie voie calle via rua "
    "arruamento logradouro nazevulice ulice ulica vejnavn gata katu",
    "house_number": "housenumber addrhousenumber houseno housenr streetnumber huisnummer huisnr "
    "hausnummer hausnr hnr husnr numeroporta numeropolicia civico cislodomovni cislopopisne "
    "nrdomu numer number numero nummer num nr no",
    "house_letter": "houseletter suffix letter huisletter zusatz hausnummernzusatz adz rep letra",
    "flat": "flat unit apartment apt addition toevoeging huisnummertoevoeging",
    "postcode": "postcode addrpostcode postalcode zip zipcode plz postleitzahl codepostal "
    "codigopostal cap psc kodpocztowy postnr",
    "town": "town addrcity city village locality woonplaats woonplaatsnaam plaats ort ortsname "
    "stadt ville nomcommune commune localidad localidade cidade ciudad nazevobce obec "
    "miejscowosc municipality gemeinde gemeente municipio comune",
    "dwellings": "dwellings households woningen aantalwoningen huishoudens wohnungen wohneinheiten "
    "haushalte logements menages viviendas hogares alojamentos fogos",
    "status": "status state statut etat zustand estado situacao situacion stato toestand stav "
    "lifecycle containerstatus betriebsstatus active aktiv actief actif activo ativo inuse",
    "ended": "removed deleted retired demolished enddate dateremoved removaldate removedon validto "
    "validuntil einddatum verwijderd gueltigbis gultigbis abgebaut datefin fechabaja",
    "use": "use usage buildinguse gebruiksdoel nutzung uso utilizacao",
    "stream": "stream wastestream fraction wastefraction wastetype waste material fractie "
    "fractieomschrijving afvalsoort afvaltype fraktion abfallart abfallfraktion flux typedechet "
    "dechet fraccion tiporesiduo residuo fileira fluxo frazione",
    "volume": "volume litres liters capacity size volumen inhoud inhalt fassungsvermoegen capacite "
    "contenance capacidad capacidade litros liter",
    "container": "container name id type model containertype description bezeichnung behaelter "
    "omschrijving naam typ tipo modelo modele nom nome nombre contentor contenedor conteneur",
    "purchase": "purchase purchaseprice price cost unitprice unitcost aanschaf prijs anschaffung "
    "preis kosten achat prix cout preco custo precio coste compra kauf aankoop",
    "groundworks": "groundworks groundwork unitgroundworks installation installationcost placing "
    "plaatsing tiefbau einbau pose geniecivil instalacao instalacion obras obracivil grondwerk",
    "upkeep": "peryear yearly yearlycost yearlycosts annual annualcost annualcosts costperyear "
    "upkeep perjaar projahr paran porano",
}
_QUANTITIES = {"cost": units.MONEY, "height": units.HEIGHT, "inhabitants": units.PEOPLE}
_QUANTITIES |= dict.fromkeys(("street_m", "walk_m", "distance"), units.LENGTH)
_QUANTITIES |= {"volume": units.VOLUME}
_QUANTITIES |= dict.fromkeys(
    ("site_cost", "yearly_cost", "purchase", "groundworks", "upkeep"), units.MONEY
)


def spellings(column: str) -> list[str]:
    """Return what the column may be called, best first."""
    if column.endswith(" id"):  # the id of a sector may be headed "sector", and so on
        identifiers = _SYNONYMS["id"].split()
        return ["id", *_SYNONYMS[column.removesuffix(" id")].split()[:3], *identifiers[1:]]
    return _SYNONYMS.get(column, "").split() or [fold_name(column) or column]


def heading_forms(heading: str) -> set[str]:
    """Return the folded heading, with and without a unit in brackets as in "Cost (EUR)"."""
    return {fold_name(heading) or heading, fold_name(re.sub(r"[(\[].*[)\]]", "", heading))} - {""}


def loose_form(heading: str, column: str) -> str:
    """Return the folded heading without a trailing unit or year, as in walk_km or POP2021."""
    if (column in _SYNONYMS and column not in _QUANTITIES) or column.endswith(" id"):
        return ""
    bare = fold_name(units.without_unit_words(heading, _QUANTITIES.get(column, units.VOLUME)))
    return re.sub(r"(19|20)\d\d$", "", bare) if column == "inhabitants" else bare
