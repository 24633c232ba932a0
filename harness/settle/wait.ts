/** A reason not to judge yet. */
export interface Wait {
  text: string;
  link?: string | undefined;
  /** Set if the link is a peer's: the machine's link that leads there. */
  peer?: string | undefined;
  /** Nothing tells when this is over. After so long it is taken to be. */
  graceMs?: number;
  /** It waits for something that nothing here will bring. Once the grace is over, that is the verdict. */
  stuck?: boolean;
}
