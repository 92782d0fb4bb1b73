chartrier_finding::catalogue! {
    search_too_long(most) {
        en: "This search is too long.", "Use fewer words, and at most {most} characters.",
        fr: "Cette recherche est trop longue.", "Utilisez moins de mots, et au plus {most} caractères.",
    }
    search_date_unreadable(text) {
        en: "{text} is not a date.", "Write a year, a month or a day: 2012, 03/2012, 12/03/2012 or 2012-03-12.",
        fr: "{text} n'est pas une date.", "Écrivez une année, un mois ou un jour : 2012, 03/2012, 12/03/2012 ou 2012-03-12.",
    }
}
