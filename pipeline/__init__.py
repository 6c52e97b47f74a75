"""The science, from files to the catalog table. No HTML and no printing."""
