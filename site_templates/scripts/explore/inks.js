// The colours of categories and of overlaid spectra, by their names in tokens.css.

export const INKS = ["blue", "orange", "green", "red", "purple", "sky", "ink", "caution", "muted", "grey"];
export const categoryInk = (place) => INKS[place % (INKS.length - 1)]; // grey stands for no value
