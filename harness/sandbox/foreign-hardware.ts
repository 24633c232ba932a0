import type { Setting } from '../scenario/systemd/lines.ts';
import { lookUp, words } from '../support/text.ts';

/** By [Match] key, values that are surely of hardware which no sandbox has of itself, a VM included. */
const FOREIGN: Record<string, RegExp> = {
  Type: /^(wlan|wwan|infiniband|ppp)$/,
  Driver:
    /^(e1000|ig[bc]|ixgbe|i40e|ice$|iavf|mlx|bnx|tg3|r81|ena$|gve$|hv_netvsc|vmxnet|iwl|ath|brcm|bcm|cdc_|asix|ax88)/,
  Path: /usb|^platform-/,
  WLANInterfaceType: /./,
  SSID: /./,
  BSSID: /./,
};

export function isForeignHardware({ section, key, value }: Setting): boolean {
  const foreign = section === 'Match' && !/^(!|$)/.test(value) && lookUp(FOREIGN, key);
  return foreign ? words(value).every((word) => foreign.test(word)) : false;
}

/** A link can be given any driver. */
export const cannotBeMet = (setting: Setting): boolean => setting.key !== 'Driver' && isForeignHardware(setting);
