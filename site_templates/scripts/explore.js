// The Explore page.

import "./explore/page.js";
