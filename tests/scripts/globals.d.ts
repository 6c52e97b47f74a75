// What the scripts that a page loads first leave for the site's own.

declare const Bokeh: any;

interface CatalogColumn {
  name: string;
  type: "str" | "int" | "float";
  label: string;
  description: string;
  unit: string;
  ucd: string;
  numeric: boolean;
  decimals?: number;
  digits?: number;
  limit?: boolean;
  wavelength?: number;
  rest?: boolean;
}

interface ColumnTable {
  columns: CatalogColumn[];
  values: Record<string, any[]>;
}

interface Window {
  ideosCatalog: ColumnTable & {
    version: string;
    simulated: boolean;
    stems: Record<number, string>;
    aliases: string[][];
  };
  ideosObservables?: ColumnTable;
  ideosPreviews?: string[];
  ideosPlot: object;
  ideosStack: {
    first: number;
    step: number;
    bins: number;
    spread: number[];
    starts: number[];
    lengths: number[];
    flux: string;
  };
  ideosShared: any;
  ideosManual: { location: string; title: string; text: string }[];
  ideosLookup: (version: string, rows: any[][], gone?: Record<string, string>) => void;
  ideosReleases?: {
    latest: string | null;
    shown: string | null;
    releases: { version: string; date: string }[];
    amended: Record<string, { notices: string[][]; citation: string; bibtex: string }>;
  };
}
