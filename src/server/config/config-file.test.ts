import { join } from 'node:path';
import { expect, test } from 'vitest';
import { overConfig, readConfig } from './config-file.ts';
import { folderOf } from '../fixtures/test-site.ts';

const read = (content) => readConfig(join(folderOf({ 'c.json': content }), 'c.json'));

test.each([
  ['UTF-8 with a mark', Buffer.from('\ufeff{\r\n"essential": ["/é"]}')],
  ['UTF-16', Buffer.from('\ufeff{"essential": ["/é"]}', 'utf16le')],
])('a file in %s is read', (_name, bytes) => {
  expect(read(bytes)).toEqual({ essential: ['/é'] });
});

test.each([
  ['{\n"ttlSeconds": 1,\n}', 'is not valid JSON, at line 3'],
  ['[]', 'must hold one object'],
  ['{"ttl": 1}', 'There is no key "ttl". The keys are scheme, settings, ttlSeconds'],
  ['{"ttlSeconds": "60"}', 'ttlSeconds cannot be "60". It must be a whole number from 0 to'],
  ['{"frame": null}', 'frame cannot be null. It must be true, false or "always".'],
  ['{"siteAddresses": ["fair.example"]}', 'siteAddresses[0] cannot be "fair.example".'],
  ['{"ttlByPath": {"/a/*": -1}}', 'ttlByPath["/a/*"] cannot be -1.'],
  ['{"ttlByPath": {"news": 1}}', 'ttlByPath.news cannot be "news". It must be a path'],
  ['{"ttlByPath": []}', 'ttlByPath cannot be []. It must be an object.'],
  ['{"essential": "/a"}', 'essential cannot be "/a". It must be a list.'],
  ['{"exclude": ["/a", "*.pdf"]}', 'exclude[1] cannot be "*.pdf".'],
  ['{"budgets": {"store": 1}}', 'There is no key budgets.store. The keys there are storeBytes'],
  ['{"budgets": {"relayBytes": "5 MB"}}', 'budgets.relayBytes cannot be "5 MB".'],
  ['{"signaling": ["signal.test"]}', 'signaling[0] cannot be "signal.test".'],
  ['{"thirdParty": ["https://cdn.test*"]}', 'thirdParty[0] cannot be'],
  ['{"iceServers": [{}]}', 'iceServers[0].urls is missing.'],
  ['{"iceServers": [{"urls": "turn:a.test"}]}', 'It must be a TURN server with a username'],
  ['{"settings": {"hopLimit": 0}}', 'hopLimit cannot be 0.'],
])('%s is refused, by name', (text, message) => {
  expect(() => read(text)).toThrow(message);
  expect(() => read(text)).toThrow('c.json');
});

test('flags outweigh the file, but only those that were given', () => {
  const config = { ttlSeconds: 1, frame: false, settings: { hopLimit: 2 } };
  const merged = overConfig(config, {
    ttlSeconds: 0,
    frame: undefined,
    settings: { storeBytes: 3 },
  });
  expect(merged).toMatchObject({
    ttlSeconds: 0,
    frame: false,
    settings: { hopLimit: 2, storeBytes: 3 },
  });
});
