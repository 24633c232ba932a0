export const STYLE = `
:root { color-scheme: light dark; background: Canvas; --line: #8884; --good: #1a7f37; --bad: #cf222e; --known: #9a6700; --faint: #59636e; --far: #0969da; }
@media (prefers-color-scheme: dark) { :root { --good: #3fb950; --bad: #ff7b72; --known: #d29922; --faint: #9198a1; --far: #58a6ff; } }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: .4rem; }
h2 { font-size: 1.15rem; margin-bottom: .2rem; }
h2 span { border: 1px solid; border-radius: 4px; padding: 0 .35rem; margin-right: .2rem; font-size: .95rem; }
h2 small { font-size: .95rem; font-weight: normal; color: inherit; display: block; }
h2, p, small, tbody th, dd { overflow-wrap: anywhere; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .25rem .6rem .25rem 0; border-bottom: 1px solid var(--line); }
tbody th { font-weight: normal; min-width: 9rem; }
.held td { width: 50%; }
pre, code, .details { font: 13px/1.4 ui-monospace, monospace; }
pre, code, .details dd, .details p { white-space: pre-wrap; overflow-wrap: anywhere; }
pre, .details { background: #8881; padding: .6rem; margin: .4rem 0; border-radius: 4px; }
td pre { background: none; padding: 0; margin: 0; }
.details p { margin: .7rem 0 .1rem; font-weight: 600; } .details p:first-child { margin-top: 0; }
dl { display: grid; grid-template-columns: 10ch minmax(0, 1fr); margin: 0; }
dt { color: var(--faint); grid-column: 1; } dd { margin: 0; grid-column: 2; }
.details dd { padding-left: 2ch; text-indent: -2ch; }
@media (max-width: 34rem) { dl { display: block; } .details dd { margin-left: 1ch; } }
section { margin-top: 2.5rem; border-top: 2px solid var(--line); }
section:target h2 { text-decoration: underline; }
summary { cursor: pointer; font-weight: 600; margin-top: .5rem; }
small, .skipped, .debug { color: var(--faint); }
.passed { color: var(--good); } .known-failure, .warning { color: var(--known); } .failed, .error { color: var(--bad); font-weight: 600; }
svg { display: block; margin: .5rem 0; font: 11px ui-monospace, monospace; }
svg text { fill: CanvasText; white-space: pre; } svg .name { font-weight: 700; } svg .nothing { fill: var(--faint); }
svg rect { fill: Canvas; stroke: var(--faint); } .machine rect, .switch rect { fill: #8882; }
.station rect { stroke: var(--far); } .late rect { stroke-dasharray: 4 3; }
.cable { fill: none; stroke: CanvasText; stroke-width: 1.5; } .pulled { stroke: var(--bad); stroke-width: 2.5; }
`;
