# For rattler-build, with the channel conda-forge; see doc/building.md.
package:
  name: ncfe
  version: 0.1.0

source:
  path: ../..

build:
  skip: win
  script:
    # The applications need MPI, p4est and Trilinos in deal.II.
    - >-
      cmake -S . -B build-conda -G Ninja ${CMAKE_ARGS}
      -DCMAKE_INSTALL_PREFIX="${PREFIX}" -DCMAKE_INSTALL_LIBDIR=lib
      -DDEAL_II_DIR="${PREFIX}" -DNCFE_BUILD_APPS=OFF -DNCFE_BUILD_TESTS=OFF
    - cmake --build build-conda --parallel "${CPU_COUNT}" --target install

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake >=3.18
    - ninja
  host:
    - deal.ii >=9.4
    - xsimd >=8
    - expat
    - zlib
    - lz4-c
    - liblzma-devel
    - libnetcdf
  run:
    # find_package(ncfe) asks for the very deal.II that it was built with.
    - ${{ pin_compatible('deal.ii', exact=True) }}

tests:
  - files:
      source:
        - README.md
        - tests/packaging/consumer/
    requirements:
      build:
        - ${{ compiler('c') }}
        - ${{ compiler('cxx') }}
        - cmake
        - ninja
    script:
      - >-
        cmake -S tests/packaging/consumer -B consumer -G Ninja
        -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH="${PREFIX}"
      - cmake --build consumer
      - ctest --test-dir consumer --output-on-failure

about:
  summary: Nonconforming finite elements for deal.II
  license: LGPL-2.1-or-later
  license_file: LICENSE.md
