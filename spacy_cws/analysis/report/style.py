"""How the report looks. It names only fonts that systems come with."""

_COLOURS = ("#17568c", "#b8452c", "#1d7a6c", "#34405a", "#a06a10", "#6a4c9c")
N_COLOURS = len(_COLOURS)

STYLE = """
* { box-sizing: border-box }
body { max-width: 1200px; margin: 0 auto; padding: 16px 20px; background: #f3f4f7; color: #1e2533;
  font: 15px/1.5 system-ui, "PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC", sans-serif }
a { color: inherit; text-decoration: none }
a:hover, a:focus { text-decoration: underline }
small { color: #646d7e; font-size: 12px; font-weight: 400 }
header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 36px; margin-bottom: 14px }
header div { color: #646d7e; font-size: 12px }
header b { display: block; color: #1e2533; font-size: 20px; line-height: 1.2 }
h1 { flex: 1 1 auto; margin: 0; font-size: 26px; overflow-wrap: anywhere }
h2 { margin: 0 0 10px; font-size: 16px }
h2 small { margin-left: 8px }
h3 { margin: 0; font-size: 14px; overflow-wrap: anywhere }
main { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 1fr); gap: 14px }
section { padding: 14px 18px; background: #fff; border: 1px solid #e1e4ea; border-radius: 8px }
section:nth-child(n + 3) { grid-column: 1 / -1 }
.cloud { position: relative; container-type: inline-size }
.cloud a { position: absolute; overflow: hidden; white-space: pre; text-align: center; font-weight: 500 }
.cloud a:nth-child(-n + 20) { font-weight: 700 }
.chart { width: 100%; border-collapse: collapse; line-height: 26px }
.chart th { max-width: 9em; padding-right: 10px; overflow: hidden; font-weight: 400; text-align: right;
  text-overflow: ellipsis; white-space: nowrap }
.chart td:nth-child(2) { width: 62% }
.chart td:last-child { padding-left: 8px; color: #646d7e; font-size: 13px; text-align: right }
.chart i { display: block; height: 15px; background: #3d7cb4; border-radius: 2px }
.groups { display: grid; grid-template-columns: repeat(auto-fill, minmax(250px, 1fr)); gap: 14px 20px }
.groups a { display: inline-block; max-width: 100%; margin-top: 4px; padding: 0 7px; background: #ebf1f8;
  border-radius: 4px; font-size: 14px; overflow-wrap: anywhere }
.groups a small { margin-left: 4px }
.entry { display: grid; grid-template-columns: 130px minmax(0, 1fr); padding: 8px;
  border-top: 1px solid #e9ebf0 }
.entry:target { background: #fff6dc }
.entry h3 small { display: block }
.entry p { display: flex; margin: 0; font-size: 14px; white-space: pre }
.entry p > * { overflow: hidden }
.entry p span { flex: 1 }
.entry p span:first-child { direction: rtl } /* so that it is cut short at its start */
.entry p bdi { direction: ltr }
.entry p b { padding: 0 3px; color: #b8452c }
.entry p small { flex: 0 0 12%; text-align: right; text-overflow: ellipsis }
@media (max-width: 860px) { main, .entry { grid-template-columns: minmax(0, 1fr) } }
""" + "".join(f".c{k} {{ color: {colour} }}\n" for k, colour in enumerate(_COLOURS))
