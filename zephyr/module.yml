name: maxcover
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
