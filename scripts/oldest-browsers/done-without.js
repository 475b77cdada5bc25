/** What the build may use though an old browser lacks it, by why that browser does without. */
const BY_REASON = {
  'The code asks whether it is there.': [
    '.createPolicy()',
    '.replaceSync()',
    '.toBase64()',
    '.yield()',
    'cancelIdleCallback',
    'navigator.connection',
    'navigator.share',
  ],
  'It is our own or a library’s method of the same name.': ['.changed()', '.range()'],
  'An older value stands before it.': ['overflow: clip'],
  'It only polishes the look.': [
    '-webkit-hyphens',
    '-webkit-text-decoration',
    '-webkit-text-decoration-color',
    '-webkit-text-size-adjust',
    'cursor: default',
    'cursor: grab',
    'cursor: pointer',
    'forced-color-adjust',
    'forced-color-adjust: none',
    'resize',
    'resize: vertical',
    'scrollbar-gutter',
    'scrollbar-gutter: stable',
    'scrollbar-width',
    'scrollbar-width: none',
    'text-wrap',
    'text-wrap: balance',
  ],
};

export const DONE_WITHOUT = new Set(Object.values(BY_REASON).flat());
