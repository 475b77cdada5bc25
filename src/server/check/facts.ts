import { parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import { placePageScript } from '../publish/page-script.ts';

/** What can be told from a document's text. */

export interface ScriptFacts {
  /** The files that it may register as a service worker. `''` stands for one that it does not spell out. */
  registers: string[];
  hasRouter?: boolean;
  setsCookie?: boolean;
}

export interface PageFacts {
  hasScript: boolean;
  /** From its `<meta>` tags. */
  policies: string[];
  /** It has next to no text until a script has run. */
  isShell: boolean;
  /** The languages that it says that it also comes in, and its own first. */
  languages: string[];
}

const REGISTER =
  /(?:serviceWorker\s*\??\.\s*register|new\s+Workbox)\s*\(\s*(?:["'`]([^"'`$]+)["'`])?/g;
const SHELL_CHARS = 200;

export function scriptFactsOf(text: string): ScriptFacts {
  // A page about service workers registers none.
  const code = text.replace(/<(pre|code)[\s>][^]*?<\/\1>|<!--[^]*?-->/gi, '');
  return {
    registers: [...code.matchAll(REGISTER)].map(([, name = '']) => name),
    hasRouter: /\bpushState\b|navigation\.addEventListener/.test(code),
    setsCookie: /document\.cookie\s*=[^=]/.test(code),
  };
}

/** Undefined for a fragment, which some page fetches. */
export function pageFactsOf(bytes: Buffer, text: string, isIndex: boolean): PageFacts | undefined {
  const hasScript = placePageScript(bytes, true) === undefined;
  if (!hasScript && !placePageScript(bytes, isIndex)) return undefined;
  const markup = text.replace(/<!--[^]*?(-->|$)/g, '');
  const metas =
    markup.match(
      /<meta\s(?=[^>]*http-equiv\s*=\s*["']?content-security-policy["'\s])(?:[^>"']|"[^"]*"|'[^']*')*>/gi,
    ) ?? [];
  const words = markup.replace(
    /<(head|script|style|noscript|template)[\s>][^]*?<\/\1>|<[^>]*>|\s/gi,
    '',
  );
  const tags = [
    ...markup.matchAll(
      /(?:<html\s[^>]*?\blang|\bhreflang)\s*=\s*["']?([a-z]{2,3}(?:-[a-z\d]{2,8})?)\b/gi,
    ),
  ];
  return {
    hasScript,
    policies: metas.flatMap(
      (tag) =>
        (parseFragment(tag).childNodes[0] as Tree.Element).attrs.find(
          ({ name }) => name === 'content',
        )?.value ?? [],
    ),
    isShell: words.length < SHELL_CHARS,
    languages: [...new Set(tags.map(([, tag = '']) => tag))],
  };
}
