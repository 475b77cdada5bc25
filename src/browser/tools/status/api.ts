/** The token is the address's fragment, so that the link is all that an organiser needs. */
export const token = (): string => location.hash.slice(1).replace(/[^\w-]/g, '');

const ANSWER_MS = 8000;

/** Rejects with an error whose message is for the organiser, and which has the `status`, if there was one. */
export async function ask<Answer>(name: string, order?: object): Promise<Answer> {
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), ANSWER_MS);
  try {
    const response = await fetch(name, {
      headers: { authorization: `Bearer ${token()}` },
      cache: 'no-store',
      signal: late.signal,
      ...(order && { method: 'POST', body: JSON.stringify(order) }),
    }).catch(() => Promise.reject(new Error('The server does not answer.')));
    if (response.ok) return (await response.json()) as Answer;
    const { status } = response;
    throw Object.assign(
      new Error(
        status === 422 ? await response.text() : `The server answers with status ${status}.`,
      ),
      { status },
    );
  } finally {
    clearTimeout(timer);
  }
}
