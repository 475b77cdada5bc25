/** Beyond the fixture's launch options. The command closes its browsers itself when it is stopped. */
export const LAUNCH = {
  handleSIGINT: false,
  handleSIGTERM: false,
  // So that browsers link on a machine with no network at all.
  args: ['--allow-loopback-in-peer-connection'],
};
