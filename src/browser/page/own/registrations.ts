/** The site's own calls of `register`. Until one has settled, the browser shows no sign of it. */
export const registrations: Promise<unknown>[] = [];

export function watchRegistrations(): void {
  const { prototype } = globalThis.ServiceWorkerContainer ?? {};
  if (!prototype) return;
  const { register } = prototype;
  prototype.register = function (...given) {
    const registering = register.apply(this, given);
    registrations.push(registering);
    return registering;
  };
}
