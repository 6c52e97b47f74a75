// The standard diagrams, as keys of the address.

const BY_CLASS = { c: "mir_class", xlog: "1", ylog: "1" };

export const DIAGRAMS = new Map([
  ["Silicate strength against the 6.2 µm width", { x: "ew_6_2_local", y: "s_9_7", c: "z_final", xlog: "1", ylog: "0" }],
  ["[Ne V]/[Ne II] against the 6.2 µm width", { ...BY_CLASS, x: "ew_6_2_local", y: "ne5_14/ne2" }],
  ["PAH 6.2/7.7 against 11.3/7.7", { ...BY_CLASS, x: "pah_11_3/pah_7_7", y: "pah_6_2/pah_7_7" }],
  ["[Ne III]/[Ne II] against the 6.2 µm width", { ...BY_CLASS, x: "ew_6_2_local", y: "ne3/ne2" }],
  ["[S IV]/[S III] against [Ne III]/[Ne II]", { ...BY_CLASS, x: "ne3/ne2", y: "s4/s3_18" }],
  ["PAH luminosity against redshift", { ...BY_CLASS, x: "z_final", y: "L(pah_6_2)" }],
]);
