/** What static hosts read at a site's root as their own settings. Most never serve them. */
const HOST_FILES = [
  '_headers',
  '_redirects',
  '_routes.json',
  '_worker.js',
  'CNAME',
  'netlify.toml',
  'staticwebapp.config.json',
  'vercel.json',
];

export const isHostFile = (path: string): boolean => HOST_FILES.includes(path.slice(1));

/** What a host that deploys from Git needs, by name, if it is to serve the bytes that were signed. */
export const GIT_HOST_FILES = {
  // GitHub Pages would drop every name that starts with an underscore.
  '.nojekyll': '',
  // Git on Windows would change line ends.
  '.gitattributes': '* -text\n',
};
