/* Meson runs this while it configures, to learn which MPI a set of flags leads to.
 *
 * The first line of output is the file of the program's MPI. With WITH_HDF5, the second is the file
 * of the MPI that HDF5 loads, and the exit status is 0 only if both use the same MPI handles.
 * MPI_Init is never called, since on a login node it may fail or wait. */
#define _GNU_SOURCE /* NOLINT: for dladdr */
#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef WITH_HDF5
#include <hdf5.h>
#endif

/* The shared library that gives `symbol` to `scope`, or NULL if it is linked statically. */
static const char *library_of(void *scope, const char *symbol) {
    void *address = dlsym(scope, symbol);
    Dl_info info;
    return address && dladdr(address, &info) ? info.dli_fname : NULL;
}

/* Profilers replace MPI_Init, but not PMPI_Init. */
static void print_mpi_of(void *scope) {
    const char *library = library_of(scope, "PMPI_Init");
    char *path = library ? realpath(library, NULL) : NULL;
    puts(path ? path : "a static MPI");
    (void)fflush(stdout);
    free(path);
}

int main(void) {
    int started;
    MPI_Initialized(&started); /* Makes the linker keep the library. */
    print_mpi_of(RTLD_DEFAULT);

#ifdef WITH_HDF5
    const char *hdf5 = library_of(RTLD_DEFAULT, "H5open");
    void *scope = hdf5 ? dlopen(hdf5, RTLD_LAZY) : NULL;
    print_mpi_of(scope && dlsym(scope, "PMPI_Init") ? scope : RTLD_DEFAULT);

    /* HDF5 refuses the null communicator of the MPI that it was built for. It passes any other
     * value to MPI, which has not been started and so aborts. This checks a static HDF5 too. */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    if (H5Pset_fapl_mpio(H5Pcreate(H5P_FILE_ACCESS), MPI_COMM_NULL, MPI_INFO_NULL) >= 0)
        return EXIT_FAILURE;
#endif
    return EXIT_SUCCESS;
}
