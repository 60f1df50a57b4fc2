from accesstariff.core.moves import moved_modules_install

moved_modules_install()
