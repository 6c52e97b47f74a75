// The manual's pages.

import "./manual/search.js";
