// The median of rest-frame spectra, by the steps of `stack` in pipeline/catalog/stack.py.

// Reorders the numbers so that the one at `place` is where sorting would put it (Hoare's selection).
function selectAt(numbers, place) {
  for (let [left, right] = [0, numbers.length - 1]; left < right; ) {
    const pivot = numbers[place];
    let [i, j] = [left, right];
    while (i <= j) {
      while (numbers[i] < pivot) i++;
      while (numbers[j] > pivot) j--;
      if (i > j) break;
      const held = numbers[i];
      numbers[i++] = numbers[j];
      numbers[j--] = held;
    }
    if (j < place) left = i;
    if (place < i) right = j;
  }
}

// Interpolated between neighbours, as numpy does; NaN of no numbers.
export function percentile(numbers, percent) {
  if (!numbers.length) return NaN;
  const at = ((numbers.length - 1) * percent) / 100;
  const below = Math.floor(at);
  selectAt(numbers, below);
  if (at === below) return numbers[below];
  let above = Infinity;
  for (let i = below + 1; i < numbers.length; i++) above = Math.min(above, numbers[i]);
  return numbers[below] + (at - below) * (above - numbers[below]);
}

// For each bin, the fluxes that the spectra have there, each over its scale.
function byBin(spectra, scales, bins) {
  const [counts, all] = [new Int32Array(bins), new Float64Array(bins * spectra.length)];
  spectra.forEach(({ start, flux }, i) => {
    if (!(scales[i] > 0)) return;
    for (let k = 0; k < flux.length; k++) {
      if (!Number.isNaN(flux[k])) all[(start + k) * spectra.length + counts[start + k]++] = flux[k] / scales[i];
    }
  });
  return Array.from(counts, (count, bin) => all.subarray(bin * spectra.length, bin * spectra.length + count));
}

// Each spectrum's median ratio to the reference, where that is positive.
function scalesTo(spectra, reference) {
  const ratios = new Float64Array(reference.length);
  return spectra.map(({ start, flux }) => {
    let count = 0;
    for (let k = 0; k < flux.length; k++) {
      if (reference[start + k] > 0 && !Number.isNaN(flux[k])) ratios[count++] = flux[k] / reference[start + k];
    }
    return percentile(ratios.subarray(0, count), 50);
  });
}

function coverage(spectra, bins) {
  const counts = new Float64Array(bins);
  for (const { start, flux } of spectra) for (let k = 0; k < flux.length; k++) if (!Number.isNaN(flux[k])) counts[start + k]++;
  return counts;
}

// spectra: [{ start, flux }], each from its first bin on, with NaN in gaps.
// Returns { wavelength, flux, low, high, count }, and how many spectra were `used`.
export function stackOf(spectra, { first, step, bins, spread }) {
  const covered = coverage(spectra, bins);
  const anchor = covered.indexOf(Math.max(...covered));
  const anchored = spectra.filter(({ start, flux }) => Number.isFinite(flux[anchor - start]));
  const shared = coverage(anchored, bins).map((count) => Number(count === anchored.length));
  const rough = Float64Array.from(byBin(anchored, scalesTo(anchored, shared), bins), (fluxes) => percentile(fluxes, 50));
  const scales = scalesTo(spectra, rough);
  const filled = [...byBin(spectra, scales, bins).entries()].filter(([, fluxes]) => fluxes.length);
  const curves = [50, ...spread].map((percent) => filled.map(([, fluxes]) => percentile(fluxes, percent)));
  const level = Math.abs(percentile([...curves[0]], 50)) || 1;
  const [flux, low, high] = curves.map((curve) => curve.map((value) => value / level));
  const wavelength = filled.map(([bin]) => first * Math.exp(step * bin));
  return { wavelength, flux, low, high, count: filled.map(([, fluxes]) => fluxes.length), used: scales.filter((scale) => scale > 0).length };
}
