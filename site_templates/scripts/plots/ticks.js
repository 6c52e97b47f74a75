// Round, plainly written ticks on logarithmic axes, which Bokeh labels by decades only.

// Values v in [low, high], roundest first, at least `gap` of the axis apart in ln(v + offset).
function roundTicks(low, high, offset, gap) {
  const place = (value) => Math.log(value + offset) / Math.log((high + offset) / (low + offset));
  const ticks = [];
  const offer = (value) => {
    const clear = ticks.every((tick) => Math.abs(place(tick) - place(value)) >= gap);
    if (value >= low && value <= high && clear) ticks.push(value);
  };
  const top = Math.ceil(Math.log10(Math.max(high, -low)));
  for (let power = top; power > top - 12; power--) offer(offset ? 0 : 10 ** power);
  for (let power = top; power > top - 12; power--) {
    for (const step of [10 ** power, 10 ** power / 2, 10 ** power / 5]) {
      const first = Math.ceil(low / step);
      for (let i = first; i < first + 12; i++) {
        const value = Number((i * step).toPrecision(12));
        if (place(value + step) - place(value) >= gap * 0.7) offer(value);
      }
    }
  }
  return ticks.sort((a, b) => a - b);
}

// The axis holds v + offset and shows v; an offset of 1 makes it uniform in ln(1+z).
export function useRoundTicks(axis, axisRange, { offset = 0, gap = 0.08 } = {}) {
  const ticker = new Bokeh.FixedTicker({ ticks: [] });
  const update = () => {
    const ticks = roundTicks(axisRange.start - offset, axisRange.end - offset, offset, gap);
    ticker.ticks = ticks.map((tick) => tick + offset);
  };
  const code = `return String(Number((tick - ${offset}).toPrecision(9)))`;
  axis.setv({ ticker, formatter: new Bokeh.CustomJSTickFormatter({ code }) });
  axisRange.change.connect(update);
  update();
  return ticker;
}
