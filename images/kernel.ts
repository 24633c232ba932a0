import { bootstrap } from './bootstrap.ts';
import type { Recipe } from './recipe.ts';

/** Below the kernel's module folder: every virtual link, the firewall, the qdiscs, and what those depend on. */
const MODULES = `net/802 net/8021q net/batman-adv net/bridge net/core net/ipv4 net/ipv6 net/l2tp net/llc net/netfilter
  net/sched net/xfrm drivers/net/*.ko* drivers/net/bonding drivers/net/ipvlan drivers/net/vxlan drivers/net/wireguard
  net/can drivers/net/can/vcan.ko* drivers/net/can/vxcan.ko* drivers/net/can/dev
  drivers/block/virtio_blk.ko* fs/erofs fs/overlayfs net/tls net/psample lib crypto arch/x86/crypto`;

const inputs = { revision: 3, suite: 'trixie', packages: ['linux-image-amd64', 'busybox-static', 'kmod'] };

const LOADER = 'ld-linux-x86-64.so.2';

/**
 * Makes `vmlinuz`, and `modules.cpio` with busybox and the modules, unpacked so that they load fast under emulation.
 * The archive's `/kmod` has the real modprobe with its own libraries, for images that have none.
 */
export const kernelRecipe: Recipe = {
  name: 'kernel',
  inputs,
  async build(folder, options) {
    const { $ } = await import('zx/core');
    const [root, pack] = [`${options.temporary}/kernel`, `${options.temporary}/pack`];
    await bootstrap(inputs, 'extract', root, options);
    options.report('packing the modules');
    const shell = $({ quiet: true });
    const release = (await shell`ls ${root}/usr/lib/modules`).stdout.trim();
    const modules = `${pack}/lib/modules/${release}`;
    await shell`mkdir -p ${pack}/bin ${modules}/kernel && cp ${root}/usr/bin/busybox ${pack}/bin/`;
    await shell`cp ${root}/boot/vmlinuz-${release} ${folder}/vmlinuz`;
    await shell`cd ${root}/usr/lib/modules/${release}/kernel && list=${MODULES} && cp -r --parents $list ${modules}/kernel`;
    await shell`find ${modules} -name '*.xz' -print0 | xargs -0 -n 100 -P 4 xz -d`;
    await shell`cp ${root}/usr/lib/modules/${release}/modules.{order,builtin,builtin.modinfo} ${modules}/`;
    const libraries = `${root}/usr/lib/x86_64-linux-gnu`;
    const kmod = [`${libraries}/${LOADER}`, '--inhibit-cache', '--library-path', libraries];
    const needed = (await shell`${kmod} --list ${root}/usr/bin/kmod`).stdout.match(/(?<==> )\S+/g) ?? [];
    await shell`mkdir ${pack}/kmod && cp -L ${[...new Set([...needed, `${libraries}/${LOADER}`])]} ${pack}/kmod/`;
    await shell`cp ${root}/usr/bin/kmod ${pack}/kmod/modprobe`;
    await shell`${kmod} --argv0 depmod ${root}/usr/bin/kmod -b ${pack} ${release}`;
    await shell`cd ${pack} && find . | bin/busybox cpio -o -H newc -R 0:0 >${folder}/modules.cpio`;
  },
};
