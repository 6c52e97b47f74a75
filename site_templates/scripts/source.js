// A source's page.

import "./source/pager.js";
import "./source/explorer.js";
import "./source/observables.js";
import "./source/history.js";
