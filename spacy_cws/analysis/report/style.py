"""How the report looks. It names only fonts that systems come with."""

STYLE = """
* { box-sizing: border-box }
body { max-width: 1200px; margin: 0 auto; padding: 16px 20px; background: #f3f4f7; color: #1e2533;
  font: 15px/1.5 system-ui, "PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC", sans-serif }
a { color: inherit; text-decoration: none }
a:hover, a:focus { text-decoration: underline }
small, dt, .hint { color: #5b6475; font-size: 12px; font-weight: 400 }
.hint { margin: -6px 0 10px }
header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 36px; margin-bottom: 14px }
header div { color: #5b6475; font-size: 12px }
header b { display: block; color: #1e2533; font-size: 20px; line-height: 1.2 }
h1 { flex: 1 1 auto; margin: 0; font-size: 26px; overflow-wrap: anywhere }
h2 { margin: 0 0 8px; font-size: 16px }
h3 { margin: 0; font-size: 14px; overflow-wrap: anywhere }
main { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 1fr); gap: 14px }
section { grid-column: 1 / -1; padding: 14px 18px; background: #fff; border: 1px solid #e1e4ea;
  border-radius: 8px }
section.cloud, section.top { grid-column: auto }
summary { color: #17568c; cursor: pointer }
svg { display: block; width: 100% }
svg.narrow { display: none; max-width: 480px; margin: auto }
.chart { width: 100%; border-collapse: collapse; line-height: 27px }
.chart th { max-width: 9em; padding-right: 10px; overflow: hidden; font-weight: 400; text-align: right;
  text-overflow: ellipsis; white-space: nowrap }
.chart td:nth-child(2) { width: 60% }
.chart td:last-child { padding-left: 8px; color: #5b6475; font-size: 13px; text-align: right }
.chart i { display: block; height: 1em; background: #3d7cb4; border-radius: 2px }
.groups { display: grid; grid-template-columns: repeat(auto-fit, minmax(240px, 1fr)); gap: 16px 28px }
.groups h3 { margin-bottom: 4px; border-bottom: 1px solid #e9ebf0 }
.groups .chart { font-size: 13px; line-height: 19px }
.groups + details summary { margin: 10px 0 }
.typical { margin: 2px 0 0 }
.typical a { display: inline-block; max-width: 100%; margin-top: 4px; padding: 0 7px; background: #ebf1f8;
  border-radius: 4px; font-size: 14px; overflow-wrap: anywhere }
.typical a small { margin-left: 4px }
dl { display: flex; flex-wrap: wrap; gap: 4px 32px; margin: 0 }
dd { margin: 0; font-size: 14px; overflow-wrap: anywhere }
dl + .hint, summary + .hint { margin: 8px 0 4px }
.entry { display: none; padding: 8px 0; border-top: 1px solid #e9ebf0 }
details[open] ~ .entry { display: block }
details[open] ~ .entry:target { background: #fff6dc }
details[open] ~ .entry .close { display: none }
/* A clicked word's contexts open over the page, which stays where it is. */
details:not([open]) ~ .entry:target { display: block; position: fixed; inset: auto 0 0; max-width: 1160px;
  margin: auto; padding: 12px 18px; background: #fffdf5; border: 1px solid #d9cfa8;
  border-radius: 8px 8px 0 0; box-shadow: 0 -4px 24px #0003 }
#closed { position: fixed; top: 0 }
.close { float: right; color: #17568c; font-size: 14px }
.entry ul { margin: 4px 0 0; padding: 0 }
.entry li { display: flex; gap: 0 16px; align-items: baseline }
.entry p { display: flex; flex: 1; min-width: 0; margin: 0; font-size: 14px; white-space: pre }
.entry p > * { overflow: hidden; text-overflow: ellipsis }
.entry p span { flex: 1 }
.entry p span:first-child { direction: rtl } /* so that it is cut short at its start */
.entry p bdi { direction: ltr }
.entry p b { padding: 0 3px; color: #b8452c }
.entry li small { flex: 0 0 14%; overflow: hidden; text-align: right; text-overflow: ellipsis;
  white-space: nowrap }
@media (max-width: 1060px) { main { grid-template-columns: minmax(0, 1fr) } }
@media (max-width: 720px) {
  body { padding: 12px 8px }
  header { display: grid; grid-template-columns: 1fr 1fr; gap: 6px 12px; padding: 0 4px }
  h1 { grid-column: 1 / -1; font-size: 22px }
  section { padding: 12px }
  svg.wide { display: none }
  svg.narrow { display: block }
  .entry li, .entry li small { display: block }
}
"""
