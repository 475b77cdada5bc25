/**
 * Makes a function that turns the origin's absolute links into paths. They would lead visitors past
 * the proxy. It works on text in any encoding that keeps ASCII, and leaves a URL in prose alone.
 */
export function ownLinksOf({ host }: URL): (text: string) => string {
  const origin = String.raw`(?:https?:)?\\?/\\?/${host.replace(/[.[\]]/g, '\\$&')}`;
  const withPath = new RegExp(
    String.raw`(?<=["'(=]|&quot;|\d[wx],\s?)${origin}(?=\\?/(?!\\?/))`,
    'gi',
  );
  const bare = new RegExp(String.raw`(?<=(?:href|action)=["'])${origin}(?=["'?#])`, 'gi');
  return (text) => text.replace(withPath, '').replace(bare, '/');
}
