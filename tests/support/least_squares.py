"""The template scan done the plain way: one least-squares problem per redshift and template."""

import numpy as np


def reference_chi2(data, covariance, templates, grid):
    """(M, K) χ² of the ordinary templates. Each mode is a regressor with a unit Gaussian prior."""
    sigma = np.sqrt(covariance.variance)
    modes = covariance.basis @ covariance.root
    rank = modes.shape[1]
    nuisance = np.vstack([modes / sigma[:, None], np.eye(rank)])
    target = np.r_[data.excess / sigma, np.zeros(rank)]

    def fit(design):
        coefficients = np.linalg.lstsq(design, target)[0]
        return coefficients[0], np.sum((target - design @ coefficients) ** 2)

    featureless = fit(nuisance)[1]
    chi2 = []
    for position in grid:
        rendered = templates.render(np.log(data.wavelength) - position, data.line_width)
        fits = [
            fit(np.column_stack([np.r_[template / sigma, np.zeros(rank)], nuisance]))
            for template in rendered[templates.weights > 0]
        ]
        chi2.append([value if amplitude > 0 else featureless for amplitude, value in fits])
    return np.array(chi2)
