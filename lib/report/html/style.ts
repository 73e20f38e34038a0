/** The page's style sheet. Text and curves keep their contrast in both colour schemes. */
export const STYLE: string = `
:root { --page: #f6f7f9; --card: #fff; --ink: #111827; --muted: #4b5563; --rule: #d9dde3;
  --bad: #b91c1c; --doubt: #92500a; --good: #166534; --note: #1d4ed8 }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #0f1217; --card: #181c23; --ink: #e8eaee; --muted: #a6aebb; --rule: #333a46;
    --bad: #ff8f8f; --doubt: #f3bd5c; --good: #6fd694; --note: #8fb8ff }
  .blue { color: #6ea8ff } .orange { color: #ffa552 } .green { color: #5fd38a } .magenta { color: #f584cf }
  .cyan { color: #4fd4ea } .purple { color: #b99cff } .red { color: #ff8585 } .yellow { color: #ead04f }
  .grey { color: #c4cad4 }
}
* { box-sizing: border-box }
[hidden] { display: none !important }
html { scroll-padding-top: 5rem }
body { max-width: 72rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1, h2, p, figure, dl, dd { margin: 0 }
h1 { font-size: 1.9rem; line-height: 1.25; color: var(--tone, inherit) }
h2 { font-size: 1rem; flex: 1 1 14rem; unicode-bidi: isolate }
h3 { font-size: 1.05rem; margin: 1.5rem 0 .5rem }
code { font: .92em ui-monospace, monospace }
:focus-visible { outline: 2px solid var(--note); outline-offset: 2px }
.muted, dt, thead th { color: var(--muted) }
.fail, .error { --tone: var(--bad) } .unreadable, .warning { --tone: var(--doubt) }
.pass { --tone: var(--good) } .info { --tone: var(--note) }
header { border-left: 6px solid var(--tone, var(--rule)); padding-left: 1rem; margin-bottom: 1rem }
.badge { flex: none; min-width: 5.2rem; padding: 0 .5rem; border: 1px solid; border-radius: 1rem; color: var(--tone);
  font-size: .82rem; font-weight: 600; text-align: center; white-space: nowrap }
form { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: .4rem 1.1rem; align-items: center;
  padding: .6rem 0; background: var(--page) }
label { display: flex; gap: .35rem; align-items: center; white-space: nowrap }
label.text { flex: 1 1 18rem; gap: .6rem }
input[type=search] { width: 100%; padding: .35rem .6rem; border: 1px solid var(--muted); border-radius: 6px;
  background: var(--card); color: inherit; font: inherit }
output { min-width: 11rem; color: var(--muted); text-align: right }
.file { margin-top: .4rem; padding: 0 1rem; border: 1px solid var(--rule); border-radius: 8px; background: var(--card) }
.file[open] { padding-bottom: 1rem }
summary { display: flex; flex-wrap: wrap; gap: .2rem .75rem; align-items: baseline; padding: .55rem 0; cursor: pointer }
summary::before { content: "▸" / ""; width: .6rem; color: var(--muted) }
[open] > summary::before { content: "▾" / "" }
[open] > summary { border-bottom: 1px solid var(--rule) }
summary .badge { min-width: 6.6rem }
.reason { margin-top: 1rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1.5rem; margin-bottom: 1rem }
thead th { font-size: .82rem; font-weight: 400 }
.wide { overflow-x: auto }
table { width: 100%; border-collapse: collapse; overflow-wrap: normal }
th, td { padding: .3rem 1rem .3rem 0; border-bottom: 1px solid var(--rule); text-align: left }
td.pass, td.fail { color: var(--tone); font-weight: 600 }
.findings, .legend { margin: 0; padding: 0; list-style: none }
.findings li { display: flex; gap: .75rem; align-items: baseline; padding: .55rem 0; border-top: 1px solid var(--rule) }
.findings li:target { outline: 2px solid var(--note); outline-offset: 2px; border-radius: 4px }
.findings .muted, .hint, .legend { font-size: .88rem }
.hint::before { content: "Hint: "; font-weight: 600 }
.passed-over { margin-top: .4rem; padding: 0 1rem }
.unchecked { margin: 0; padding-left: 1.2rem }
figure { margin-top: 1rem; break-inside: avoid }
figcaption { font-weight: 600 }
.plot { display: block; width: 100%; min-width: 44rem }
.legend { display: flex; flex-wrap: wrap; gap: 0 1.5rem }
.legend svg { margin-right: .4rem }
.mark { fill: var(--tone); stroke: var(--card) }
.mark line { stroke: var(--tone); stroke-dasharray: 3 3 }
@media (max-width: 40rem) { form { position: static } output { text-align: left } }
@media print { form { display: none } body { background: none } }
`;
