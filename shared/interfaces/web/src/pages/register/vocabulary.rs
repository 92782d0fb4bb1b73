//! The lists of values of the national schema. Two kinds of producer do end with a space.

use chartrier_table::fold;

pub(super) const MODES: [&str; 10] = [
    "Versement",
    "Don",
    "Dépôt",
    "Dévolution",
    "Achat",
    "Legs ou dation",
    "Copie",
    "Réintégration",
    "Protocole",
    "Autre",
];

pub(in crate::pages) const PRODUCER_KINDS: [&str; 16] = [
    "Présidence de la République",
    "Premier ministre",
    "Ministère (administration centrale) ",
    "Assemblée parlementaire",
    "Grand organe de contrôle",
    "Service déconcentré et établissement public de l’État à compétence départementale ou locale",
    "Service déconcentré et établissement public de l’État à compétence régionale ou supra-départementale",
    "Etablissement public national",
    "Commune et établissement public communal",
    "Conseil départemental et établissement public départemental",
    "Conseil régional et établissement public régional",
    "Structure de coopération intercommunale ou interdépartementale",
    "Établissement public de santé",
    "Organisme de droit privé chargé d’une mission de service public",
    "Officier public ou ministériel (dont notaire) ",
    "Producteur privé",
];

pub(in crate::pages) const ACTIVITIES: [&str; 20] = [
    "Instance de délibération",
    "Direction, cabinet",
    "Administration générale (fonctions transverses, RH)",
    "Finances, fiscalité",
    "Économie, industrie",
    "Agriculture",
    "Équipement, environnement",
    "Travail, emploi",
    "Affaires sociales, santé",
    "Justice",
    "Police, protection civile, intérieur",
    "Éducation, recherche",
    "Culture, jeunesse et sports",
    "Défense, anciens combattants",
    "Outre-mer",
    "Archives privées personnelles et familiales",
    "Archives privées cultuelles",
    "Archives privées d'associations, de partis politiques, de syndicats",
    "Archives privées d'entreprises",
    "Archives privées professionnelles",
];

pub(super) fn among(values: &[&'static str], text: &str) -> Option<&'static str> {
    values.iter().copied().find(|value| fold(value) == fold(text))
}
