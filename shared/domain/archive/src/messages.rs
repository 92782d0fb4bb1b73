chartrier_finding::catalogue! {
    bad_setting(cause) {
        en: "The configuration cannot be read: {cause}.", "docs/configuration.md lists the settings.",
        fr: "La configuration est illisible : {cause}.", "docs/configuration.md liste les réglages.",
    }
    admin_tenant_unlisted(tenant) {
        en: "The administration tenant, {tenant}, is not one of the tenants.", "Add it, or set admin_tenant.",
        fr: "Le tenant d'administration, {tenant}, ne figure pas parmi les tenants.", "Ajoutez-le, ou réglez admin_tenant.",
    }
}
