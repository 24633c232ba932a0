import { driverOf, VIRTIO_NET } from '../../sandbox/cards.ts';
import type { Nic } from '../../scenario/scenario.ts';
import { RUN } from '../../support/host/paths.ts';
import { quote } from '../../support/text.ts';

/** Whether a NIC is to be shown with a driver and a permanent MAC that the kernel does not give it. */
export const isCard = (nic: Nic, isReal: boolean): boolean =>
  isReal ? driverOf(nic) !== VIRTIO_NET : nic.driver !== undefined || nic.kind !== 'veth';

/** The command that tells images/guest/native/cards.h of a NIC. */
export const writeCard = (nic: Nic, ifindex: number): string =>
  `echo ${quote(`${nic.mac} ${driverOf(nic)}`)} >${RUN}/cards/${ifindex}`;
