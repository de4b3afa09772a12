export const LIGHT_COLORS = `--paper:#fff;--tint:#f4f6f9;--box:#e8effb;--box-line:#5b7bb2;--line:#6b7583;--frame:#aab3c0;\
--chip:#e9ecf1;--ink:#1a2029;--soft:#4c5665;--guard:#80500a`

export const DARK_COLORS = `--paper:#11161d;--tint:#19202a;--box:#1f3150;--box-line:#7196d6;--line:#8b96a6;--frame:#4d5868;\
--chip:#29313d;--ink:#e9edf3;--soft:#b3bdcb;--guard:#ecc07a`

/** The root state paints its own ground, so the chart is legible even where the page's theme is not the system's. */
export const CHART_STYLE = `
.chart{font-family:Helvetica,Arial,"Liberation Sans",sans-serif;text-rendering:geometricPrecision}
.chart text{fill:var(--ink)}
.chart .name{font-weight:700}
.chart .note{fill:var(--soft)}
.chart .guard{fill:var(--guard);font-style:italic}
.state rect{fill:var(--box);stroke:var(--box-line)}
.compound rect,.parallel rect{fill:var(--paper);stroke:var(--frame);stroke-width:1.5}
.compound.odd rect,.parallel.odd rect{fill:var(--tint)}
.region rect{stroke-dasharray:6 4}
.start rect{fill:var(--ink)}
.any rect{fill:var(--paper);stroke:var(--line);stroke-dasharray:3 2}
.arrow path{fill:none;stroke:var(--line);stroke-width:1.2}
.arrow polygon{fill:var(--line)}
.label rect{fill:var(--chip)}
`
