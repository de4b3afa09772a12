import { CHART_STYLE, DARK_COLORS, LIGHT_COLORS } from '../chart/style.ts'

const LIGHT =
  'color-scheme:light;--lit:#0b7a43;--lit-ground:#c9f2d9;--trail:#b3307f;--trail-ground:#fde0f1;--bad:#b42318;--bad-ground:#fde9e6'
const DARK =
  'color-scheme:dark;--lit:#52dd94;--lit-ground:#12432b;--trail:#ff8fd0;--trail-ground:#4d1c3a;--bad:#ff9b90;--bad-ground:#43191a'

function viewStyle(): string {
  return `
:host{display:block;height:640px}
:host([hidden]),[hidden]{display:none!important}
*{box-sizing:border-box}
.inspector{${LIGHT_COLORS};${LIGHT};container-type:size;display:flex;flex-direction:column;height:100%;
  min-height:280px;overflow:hidden;border:1px solid var(--frame);border-radius:10px;background:var(--paper);
  color:var(--ink);font:13px/1.4 system-ui,sans-serif;text-align:left;direction:ltr}
.inspector.dark{${DARK_COLORS};${DARK}}
@media (prefers-color-scheme:dark){.inspector.auto{${DARK_COLORS};${DARK}}}
:focus-visible{outline:2px solid var(--box-line);outline-offset:-2px}
button{flex:none;min-height:28px;padding:3px 9px;border:1px solid var(--frame);border-radius:6px;background:var(--paper);
  color:inherit;font:inherit;cursor:pointer}
input{min-width:0;flex:1;height:28px;padding:3px 8px;border:1px solid var(--frame);border-radius:6px;background:var(--paper);
  color:inherit;font:inherit}
button:hover{background:var(--chip)}
button[aria-disabled=true]{opacity:.45;cursor:default}
button[aria-pressed=true]{border-color:var(--lit);background:var(--lit-ground)}
header,.machines{display:flex;flex:none;align-items:center;gap:4px;padding:0 8px 8px;background:var(--tint)}
header{gap:6px 12px;padding-top:8px}
.summaries{display:grid;flex:1;gap:4px;min-width:0;max-height:10.5em;overflow:auto;font-size:14px}
.summary{margin:0;padding-left:8px;border-left:3px solid var(--lit);overflow-wrap:anywhere}
.summary.trouble{border-color:var(--bad)}
.summary.trouble span{color:var(--bad)}
.files,.toolbar>div{display:flex;align-items:center;gap:4px}
.toolbar{display:flex;flex-wrap:wrap;gap:4px 12px;padding:6px 8px}
.toolbar>:last-child{flex:1 1 230px;min-width:0}
.position{margin-left:4px;color:var(--soft);font-variant-numeric:tabular-nums}
.messages{display:flex;flex:none;align-items:center;background:var(--box)}
.messages div{flex:1;min-width:0}
.messages button{margin:2px 8px}
.notice,.problem{margin:0;padding:6px 10px;overflow-wrap:anywhere}
.problem{color:var(--bad)}
.notice:empty,.problem:empty{padding:0}
.tabs{display:flex;flex:1;gap:4px;min-width:0;min-height:38px;overflow-x:auto;scrollbar-width:thin}
.tabs button{flex:none;max-width:220px;font-size:12px;line-height:1.25;text-align:left}
.tabs b,.tabs span{display:block;overflow:hidden;text-overflow:ellipsis;white-space:nowrap}
.tabs span{color:var(--lit)}
.tabs .ended span{color:var(--soft)}
.tabs [aria-selected=true]{border-color:var(--box-line);background:var(--box);box-shadow:inset 0 -2px var(--box-line)}
.panes{display:grid;flex:1;min-height:0;gap:1px;padding-top:1px;background:var(--frame);
  grid-template:minmax(0,3fr) minmax(0,2fr)/minmax(0,1fr)}
.log{display:grid;min-height:0;gap:1px;grid-template:auto minmax(0,1fr)/minmax(0,3fr) minmax(0,2fr)}
.toolbar{grid-column:1/-1}
.log>*,.stage{background:var(--paper)}
.timeline-switch{display:none}
@container (max-width:519px){
  header{flex-wrap:wrap}
  .summaries{flex-basis:100%;font-size:13px}
}
@container (min-width:680px){
  .panes{grid-template:minmax(0,1fr)/minmax(0,1fr) clamp(280px,36%,480px)}
  .log{grid-template:auto minmax(0,5fr) minmax(0,2fr)/minmax(0,1fr)}
}
@container (max-width:679px) and (max-height:899px){
  .timeline-switch{display:block}
  .panes{grid-template:minmax(0,1fr)/minmax(0,1fr)}
  .reading .stage,.inspector:not(.reading) .log{display:none}
}
@container (max-width:519px) and (min-height:560px){
  .log{grid-template:auto minmax(0,5fr) minmax(0,2fr)/minmax(0,1fr)}
}
@container (max-width:519px) and (max-height:559px){
  .inspector:not(.reading):has(.notice:empty) .files,.up span,.row time{display:none}
}
.stage{position:relative;min-height:0}
.up,.fit-switch{position:absolute;bottom:12px;max-width:60%;overflow:hidden;text-overflow:ellipsis;white-space:nowrap}
.up{left:8px}
.fit-switch{right:12px}
.canvas{display:flex;height:100%;padding:8px 8px 46px;overflow:auto;scrollbar-width:thin}
.chart{flex:none;width:100%;height:100%;min-width:var(--narrowest);min-height:var(--lowest);max-width:var(--widest);
  margin:auto}
.whole .chart{min-width:0;min-height:0}
@container (max-width:519px) and (max-height:559px){.whole{padding:6px 46px}}
.empty{margin:auto;padding:24px;color:var(--soft);text-align:center}
.timeline,.details{overflow:auto}
.row{display:flex;gap:8px;padding:3px 8px;font-size:12px;overflow-wrap:anywhere;cursor:pointer}
.row:hover{background:var(--tint)}
.row[aria-selected=true]{background:var(--box);box-shadow:inset 3px 0 var(--box-line)}
.row time{flex:none;color:var(--soft);font-variant-numeric:tabular-nums}
.row i{display:inline-block;color:var(--lit);font-style:normal}
.row span{flex:1}
.count{align-self:start;padding:0 6px;border-radius:9px;background:var(--ink);color:var(--paper);font-style:normal;
  font-weight:600;white-space:nowrap}
.mark{border-top:1px solid var(--frame);background:var(--chip)}
.request b{color:var(--guard)}
.ignored,.ignored i,.handled i{color:var(--soft)}
.failed i,.mark.failed b{color:var(--bad)}
.details{margin:0;padding:2px 10px 8px}
dt{margin-top:6px;color:var(--soft);font-size:11px;font-weight:600}
dd{margin:0;font:12px/1.4 ui-monospace,Menlo,Consolas,monospace;white-space:pre-wrap;overflow-wrap:anywhere}
${CHART_STYLE}
.chart.failed{--lit:var(--bad);--lit-ground:var(--bad-ground)}
.chart .active rect{stroke:var(--lit);stroke-width:2}
.chart .active.atomic rect,.chart .active.final rect{fill:var(--lit-ground)}
.chart .taken path{stroke:var(--trail);stroke-width:2.4}
.chart .taken polygon{fill:var(--trail);stroke:var(--trail);stroke-width:2}
.chart .taken rect{fill:var(--trail-ground);stroke:var(--trail)}
.chart text.taken{fill:var(--trail);font-weight:700}
`
}

export function addStyle(root: ShadowRoot): void {
  // A page whose Content-Security-Policy forbids style elements still allows a constructed sheet.
  if (root.adoptedStyleSheets) {
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(viewStyle())
    root.adoptedStyleSheets = [sheet]
  } else {
    root.appendChild(document.createElement('style')).textContent = viewStyle()
  }
}
