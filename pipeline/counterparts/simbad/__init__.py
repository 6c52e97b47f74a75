"""SIMBAD: the types, parallaxes and other names of the objects at the sources' positions."""
