import { OWN_PATHS } from '../../../content/paths.ts';
import { typeOf } from '../../crawl/reader.ts';
import { cacheRulesOf } from '../../proxy/cache-rules.ts';
import { valueOf } from '../../proxy/fields.ts';
import { fault, warning, type Finding } from '../finding.ts';
import type { Seen, Survey } from '../survey.ts';

/** Whether the host serves what was signed. */

/** GitHub Pages keeps everything this long, and cannot be told otherwise. */
const LONGEST_CACHE_SECONDS = 600;
const DEPLOY_ALL = 'Deploy the whole output of one build.';

export async function* ownFiles({
  isPublished,
  settings,
  catalogue,
  catalogueReply,
  root,
  read,
}: Survey): AsyncIterable<Finding> {
  if (!isPublished || settings.isRemoved) return;
  const textAt = async (path: string): Promise<string | undefined> => {
    const reply = await read(root.pathname + path).catch(() => undefined);
    return reply?.status === 200 && typeOf(reply).includes('javascript')
      ? String(reply.body)
      : undefined;
  };
  const page = await textAt(OWN_PATHS.page);
  const worker = page?.includes('"hasOwnWorker"') ? '' : await textAt(OWN_PATHS.worker);
  const missing: string[] = [
    ...(page === undefined ? [OWN_PATHS.page] : []),
    ...(worker === undefined ? [OWN_PATHS.worker] : []),
  ];
  for (const [, path = ''] of worker?.split('\n', 1)[0]?.matchAll(/"url":"(hopcache\/[\w.-]+)"/g) ??
    [])
    if ((await textAt(path)) === undefined) missing.push(path);
  if (missing.length > 0) {
    yield fault('host', {
      problem:
        'Hopcache cannot start, since the host lacks some of its scripts, or answers for them with a page.',
      items: missing.map((path) => `/${path}`),
      cure: `${DEPLOY_ALL} A rule that sends every address to your app must leave files alone.`,
    });
  }
  const isTooLargeToRead = catalogueReply?.status === 200 && !catalogueReply.body;
  if (!catalogue && !isTooLargeToRead) {
    yield fault('host', {
      problem:
        "Nothing is stored or shared, since the catalogue is missing, changed, or not signed by the site's key.",
      items: [`/${OWN_PATHS.catalogue}`],
      cure: DEPLOY_ALL,
    });
  }
}

export function* changedFiles({ seen, folder, settings }: Survey): Iterable<Finding> {
  if (settings.isLive) return;
  const signed = [...seen.values()].filter(({ record }) => record?.status === 200);
  const left = new Set(signed);
  function* group(
    isOne: (each: Seen) => boolean,
    problem: string,
    cure: string,
    make = fault,
  ): Iterable<Finding> {
    const found = [...left].filter(isOne);
    for (const each of found) left.delete(each);
    if (found.length > 0) yield make('host', { problem, items: found.map(({ key }) => key), cure });
  }
  const isGone = ({ status, page, record }: Seen): boolean =>
    status === 0 ||
    status >= 400 ||
    (page !== undefined && !record?.headers['content-type']?.includes('html'));
  const unshared = 'These files are neither stored nor shared, since';

  yield* group(
    ({ change }) => change === 'line-ends',
    `${unshared} their line ends changed after they were signed.`,
    'Commit the .gitattributes that "hopcache build" writes, run "git add --renormalize .", and deploy again.',
  );
  yield* group(
    (each) => isGone(each) && /\/_/.test(each.key),
    'The host hides files whose names start with an underscore, as GitHub Pages does.',
    'Deploy the .nojekyll that "hopcache build" writes.',
  );
  yield* group(
    ({ key, status }) => status === 403 && key.endsWith('/'),
    "The host refuses a folder's address, as S3 behind CloudFront does. Hopcache copes, but a first visit there fails.",
    'Have the CDN add index.html to such addresses.',
    warning,
  );
  yield* group(isGone, 'The catalogue lists files that are not there.', DEPLOY_ALL);
  yield* group(
    ({ change, fields }) =>
      change !== undefined &&
      (valueOf(fields, 'server') === 'Netlify' || 'x-nf-request-id' in fields),
    `${unshared} Netlify changes them.`,
    'Turn off Pretty URLs: put pretty_urls = false under [build.processing.html] in netlify.toml. Turn off snippet injection too.',
  );
  yield* group(
    ({ change }) => change !== undefined,
    `${unshared} they are not the bytes that were signed.`,
    folder
      ? 'Run "hopcache build" last, after every tool that changes files.'
      : "Turn off the host's minifying, link rewriting, image optimising and script injection, and clear its cache.",
  );
}

export function* cachedCatalogue({ catalogueReply, folder }: Survey): Iterable<Finding> {
  if (folder || catalogueReply?.status !== 200) return;
  const { fields } = catalogueReply;
  const { lifetime, isExplicit, age } = cacheRulesOf(200, fields);
  const isCloudFront = 'x-amz-cf-id' in fields || /cloudfront/i.test(valueOf(fields, 'via') ?? '');
  const seconds = isExplicit ? lifetime : isCloudFront ? 86_400 : age;
  if (seconds <= LONGEST_CACHE_SECONDS) return;
  const time =
    seconds < 7200 ? `${Math.round(seconds / 60)} minutes` : `${Math.round(seconds / 3600)} hours`;
  yield fault('cached-catalogue', {
    problem: `A correction may not reach visitors for ${time}, since a cache may keep the catalogue that long.`,
    items: [`/${OWN_PATHS.catalogue}`],
    cure: `Send "Cache-Control: no-cache" for it, for /${OWN_PATHS.head} and for /${OWN_PATHS.worker}.`,
  });
}
