import { Markup, markup } from "../../plot/markup.ts";
import { STYLE } from "./style.ts";

/** The page can load nothing and send nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'";

export function htmlPage(title: string, body: Markup, moreStyle: string = ""): string {
  const page = markup`<!doctype html><html lang="en"><head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <title>${title} – codeclint</title>
    <style>${new Markup(STYLE + moreStyle)}</style>
    </head><body>${body}</body></html>`;
  return `${page.source}\n`;
}
