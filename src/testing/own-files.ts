/** Runs in the page. Hopcache's last files follow `ready`, and a test must not cut the origin before. */
export async function awaitReadyInPage(): Promise<void> {
  await window.hopcache?.ready;
  const { id } = (await window.hopcache?.status()) ?? {};
  const ask = (hopcache: string): Promise<{ isStaged?: true } | undefined> =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => resolve(data);
      const workers = navigator.serviceWorker;
      workers.addEventListener('controllerchange', () => resolve(undefined), { once: true });
      if (workers.controller) workers.controller.postMessage({ hopcache }, [port2]);
      else resolve(undefined);
    });
  if (id && window === top && (await ask('hello'))?.isStaged) await ask('complete');
}
