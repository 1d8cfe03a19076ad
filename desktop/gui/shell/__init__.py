"""What surrounds the screens: menus, search, dropped files and the first start."""
