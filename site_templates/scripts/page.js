// What every page runs.

import "./common/theme.js";
import "./common/newer.js";
import "./common/tables.js";
