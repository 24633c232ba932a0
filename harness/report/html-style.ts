export const STYLE = `
:root { color-scheme: light dark; --line: #8884; --good: #1a7f37; --bad: #cf222e; --known: #9a6700; --faint: #6e7781; }
@media (prefers-color-scheme: dark) { :root { --good: #3fb950; --bad: #ff7b72; --known: #d29922; --faint: #8b949e; } }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .25rem .6rem; border-bottom: 1px solid var(--line); }
td:first-child { white-space: nowrap; }
tbody th { font-weight: normal; }
pre, code { font: 13px/1.4 ui-monospace, monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
pre { background: #8881; padding: .6rem; margin: .4rem 0; border-radius: 4px; }
td pre { background: none; padding: 0; margin: 0; }
section { margin-top: 2.5rem; border-top: 2px solid var(--line); }
section:target h2 { text-decoration: underline; }
h2 { font-size: 1.15rem; margin-bottom: .2rem; }
summary { cursor: pointer; font-weight: 600; margin-top: .5rem; }
small, .skipped, .debug { color: var(--faint); }
.passed { color: var(--good); } .known-failure, .warning { color: var(--known); } .failed, .error { color: var(--bad); font-weight: 600; }
`;
