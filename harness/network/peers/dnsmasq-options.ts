export const seconds = (ms: number) => Math.round(ms / 1000);

export const leaseTime = (ms = 3_600_000) => seconds(ms);

/** dnsmasq's line for an option, or none if it has no value. */
export const option = (name: string | number, values: unknown[] | undefined) =>
  values?.some((value) => value !== undefined) ? [`dhcp-option=${name},${values.join(',')}`] : [];

export const bracketed = (addresses?: string[]) => addresses?.map((address) => `[${address}]`);
