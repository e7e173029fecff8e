#include "html/page.hpp"

#include "support/markup.hpp"

#include <fmt/format.h>

namespace thermovem::writers {
namespace {

constexpr const char* style = R"(
*{box-sizing:border-box}
body{margin:0 auto;max-width:1180px;padding:32px 24px 56px;background:#f6f7f9;color:#1d2939;
  font:15px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}
h1{margin:0 14px 0 0;font-size:28px;display:inline;vertical-align:middle}
h2{margin:36px 0 12px;font-size:19px}
h3{margin:0 0 8px;font-size:14px}
small,header p,th{color:#667085;font-weight:400;font-size:13px}
header p{margin:6px 0 0;font-size:14px}
h3 small{margin-left:10px}
.status{padding:4px 12px;border-radius:14px;font-size:13px;font-weight:600;vertical-align:middle;
  background:#d1fadf;color:#05603a}
.failed{background:#fee4e2;color:#912018}
.warning{background:#fef0c7;color:#7a2e0e}
p.failed,p.warning{margin-top:16px;padding:12px 16px;border-radius:10px;white-space:pre-wrap}
.grid,.numbers{display:grid;gap:14px;grid-template-columns:repeat(auto-fill,minmax(min(440px,100%),1fr))}
.numbers{grid-template-columns:repeat(auto-fill,minmax(215px,1fr));margin-top:22px}
.card{background:#fff;border:1px solid #e4e7ec;border-radius:10px;padding:14px 16px;min-width:0;
  break-inside:avoid}
.numbers h3{margin:0;color:#667085;font-weight:400}
.numbers b{font-size:19px;white-space:nowrap;font-weight:600;font-variant-numeric:tabular-nums}
.numbers small{display:block}
.wide{grid-column:1/-1}
img,svg{display:block;width:100%;height:auto}
table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums;font-size:14px}
td,th{padding:5px 0 5px 14px;text-align:right}
td:first-child,th:first-child{text-align:left;padding-left:0}
tr+tr td{border-top:1px solid #eef0f3}
.key{display:inline-block;margin:8px 16px 0 0;font-size:13px}
.key i{display:inline-block;width:18px;height:9px;margin-right:6px;border-radius:2px}
pre{margin:0;font:13px/1.45 ui-monospace,monospace;white-space:pre-wrap}
)";

std::string row_of(const char* tag, const Row& cells) {
  std::string html;
  for (const std::string& cell : cells) {
    html += text_element(tag, cell);
  }
  return cells.empty() ? "" : element("tr", html);
}

} // namespace

std::string page(const std::string& title, const std::string& html) {
  // The policy forbids scripts and the network, whatever the case's text holds.
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{}</title><style>{}</style></head>
<body>{}</body></html>
)",
                     escaped(title), style, html);
}

std::string element(const std::string& tag, const std::string& html) {
  return fmt::format("<{}>{}</{}>", tag, html, tag.substr(0, tag.find(' ')));
}

std::string text_element(const std::string& tag, const std::string& text) {
  return element(tag, escaped(text));
}

std::string section(const std::string& heading, const std::string& html) {
  return html.empty() ? "" : text_element("h2", heading) + element("div class=grid", html);
}

std::string card(const std::string& heading, const std::string& html, bool wide) {
  return element(wide ? "div class='card wide'" : "div class=card",
                 (heading.empty() ? "" : text_element("h3", heading)) + html) +
         "\n";
}

std::string picture_card(const Picture& picture) {
  std::string html = element("h3", escaped(picture.title) + text_element("small", picture.caption));
  html += fmt::format(R"(<img alt="{}" src="data:image/png;base64,{}">)", escaped(picture.title),
                      base64(picture.png));
  for (const auto& [name, colour] : picture.legend) {
    html += element("span class=key",
                    fmt::format(R"(<i style="background:#{:06x}"></i>{})", colour, escaped(name)));
  }
  return card("", html, picture.wide);
}

std::string table(const Row& heading, const std::vector<Row>& rows) {
  std::string html = row_of("th", heading);
  for (const Row& row : rows) {
    html += row_of("td", row);
  }
  return element("table", html);
}

} // namespace thermovem::writers
