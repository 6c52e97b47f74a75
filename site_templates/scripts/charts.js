// The charts of the home and quality pages.

import "./charts/example.js";
import "./charts/redshifts.js";
import "./charts/sky.js";
import "./charts/quality.js";
