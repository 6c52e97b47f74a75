// The catalog page.

import "./catalog/page.js";
